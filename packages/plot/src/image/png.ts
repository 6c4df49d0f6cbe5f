import { strFromU8, zlibSync } from "fflate";
import type { Size } from "../svg/canvas.ts";

/** Pixels as indices into a palette, compressed as PNG wants them. The palette is chosen last. */
export interface PackedImage extends Size {
  /** In base 64. */
  readonly data: string;
}

export interface Palette {
  /** Red, green and blue for each index. */
  readonly colours: Uint8Array;
  /** Indices past its end are opaque. */
  readonly opacities: Uint8Array;
}

/** What the palette and the markup add to an image's data, at most. */
export const IMAGE_OVERHEAD = 1600;

const SIGNATURE = "\x89PNG\r\n\x1a\n";
const INDEXED_COLOUR = 3;
const FILTER_UP = 2;
let crcTable: Int32Array | undefined;

function crc32(bytes: string): number {
  crcTable ??= new Int32Array(256).map((_: number, byte: number): number => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    return crc;
  });
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = crcTable[(crc ^ bytes.charCodeAt(i)) & 255] ^ (crc >>> 8);
  return ~crc;
}

function uint32(value: number): string {
  return String.fromCharCode(value >>> 24, (value >>> 16) & 255, (value >>> 8) & 255, value & 255);
}

function chunk(type: string, bytes: string): string {
  return uint32(bytes.length) + type + bytes + uint32(crc32(type + bytes));
}

function packEvery(stride: number, indices: Uint8Array, full: Size): PackedImage {
  const width = Math.ceil(full.width / stride);
  const height = Math.ceil(full.height / stride);
  const columns = new Int32Array(width).map((_: number, x: number): number => ((x + 0.5) * full.width) / width);
  const rows = new Uint8Array((width + 1) * height);
  const above = new Uint8Array(width);
  for (let y = 0, at = 0; y < height; y++) {
    const start = Math.floor(((y + 0.5) * full.height) / height) * full.width;
    rows[at++] = FILTER_UP;
    for (let x = 0; x < width; x++) {
      const index = indices[start + columns[x]];
      rows[at++] = index - above[x];
      above[x] = index;
    }
  }
  return { width, height, data: btoa(strFromU8(zlibSync(rows, { level: 1, mem: 4 }), true)) };
}

/** Compresses an image, leaving out rows and columns if it would otherwise take more than `maxBytes`. */
export function packImage(indices: Uint8Array, size: Size, maxBytes: number = 250_000): PackedImage {
  for (let stride = 1; ; ) {
    const image = packEvery(stride, indices, size);
    const excess = (image.data.length + IMAGE_OVERHEAD) / maxBytes;
    if (excess <= 1 || image.width * image.height === 1) return image;
    stride *= 1.15 * Math.sqrt(excess);
  }
}

/** An SVG element that stretches the image over `place`, at (`x`, `y`). */
export function imageElement(image: PackedImage, palette: Palette, place: Size, x: number = 0, y: number = 0): string {
  const header = uint32(image.width) + uint32(image.height) + String.fromCharCode(8, INDEXED_COLOUR, 0, 0, 0);
  const png =
    SIGNATURE +
    chunk("IHDR", header) +
    chunk("PLTE", strFromU8(palette.colours, true)) +
    chunk("tRNS", strFromU8(palette.opacities, true)) +
    chunk("IDAT", atob(image.data)) +
    chunk("IEND", "");
  const box = `x="${x}" y="${y}" width="${place.width}" height="${place.height}"`;
  return `<image ${box} preserveAspectRatio="none" href="data:image/png;base64,${btoa(png)}"/>`;
}
