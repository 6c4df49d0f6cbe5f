import { lagrangeBasis } from "@dualpore/basis";
import { cellShape, createMesh, type Mesh, mapPoints, type NodalField } from "@dualpore/mesh";
import { rgb } from "d3-color";
import { interpolateViridis } from "d3-scale-chromatic";
import { PNG } from "pngjs";
import { SaxesParser } from "saxes";

/** The discontinuous interpolant of `f`, which also gets the centre of the cell that it is evaluated for. */
export function interpolant(
  mesh: Mesh,
  order: number,
  f: (x: number[], centre: number[]) => number | number[],
): NodalField {
  const { dim, cellCount } = mesh;
  const cellOffsets = new Int32Array(cellCount + 1);
  const values: number[] = [];
  for (let cell = 0; cell < cellCount; cell++) {
    const basis = lagrangeBasis(cellShape(mesh, cell), order);
    const points = mapPoints(mesh, cell, basis.nodes);
    const centre = [...mesh.cellCentres.subarray(dim * cell, dim * cell + dim)];
    for (let i = 0; i < basis.size; i++)
      values.push(...[f([...points.subarray(dim * i, dim * i + dim)], centre)].flat());
    cellOffsets[cell + 1] = cellOffsets[cell] + basis.size;
  }
  const cellNodes = new Int32Array(cellOffsets[cellCount]).map((_, i) => i);
  const orders = new Uint8Array(cellCount).fill(order);
  return {
    mesh,
    components: values.length / cellNodes.length,
    orders,
    cellOffsets,
    cellNodes,
    values: Float64Array.from(values),
  };
}

/** The mesh with its nodes moved. */
export function moved(mesh: Mesh, move: (x: number[]) => number[]): Mesh {
  const { dim, cellShapes, cellOffsets, cellNodes } = mesh;
  const coordinates = mesh.coordinates.slice();
  for (let i = 0; i < coordinates.length; i += dim) coordinates.set(move([...coordinates.subarray(i, i + dim)]), i);
  return createMesh({ dim, coordinates, cellShapes, cellOffsets, cellNodes });
}

/** Reads the figure with a strict XML parser, which throws at any flaw. */
export function parse(svg: string) {
  const parser = new SaxesParser();
  const tags: { name: string; attributes: Record<string, string> }[] = [];
  const texts: string[] = [];
  let text: string | undefined;
  parser.on("opentag", (tag) => {
    tags.push(tag);
    if (tag.name === "text") text = "";
    if (tag.attributes.dy === "-5") text += "^";
  });
  parser.on("text", (part) => {
    if (text !== undefined) text += part;
  });
  parser.on("closetag", (tag) => {
    if (tag.name !== "text") return;
    texts.push(text ?? "");
    text = undefined;
  });
  parser.write(svg).close();
  return { tags, texts };
}

export function images(svg: string): PNG[] {
  return [...svg.matchAll(/base64,([^"]+)"/g)].map((match) => PNG.sync.read(Buffer.from(match[1], "base64")));
}

/** From each colour to its place in viridis. A few neighbouring entries share a colour, which gets their middle. */
const viridis = new Map<number, number>();
for (let i = 0; i < 256; i++) {
  const place = (i + 0.5) / 256;
  const { r, g, b } = rgb(interpolateViridis(place));
  const key = (r << 16) | (g << 8) | b;
  viridis.set(key, ((viridis.get(key) ?? place) + place) / 2);
}

/** Each pixel's centre, from 0 to 1 rightwards and upwards, and its colour's place in viridis: undefined if clear. */
export function pixels(png: PNG, stride = 1) {
  const found: { x: number; y: number; level: number | undefined }[] = [];
  for (let i = 0; i < png.width * png.height; i += stride) {
    const level = png.data[4 * i + 3] === 0 ? undefined : (viridis.get(png.data.readUIntBE(4 * i, 3)) ?? Number.NaN);
    found.push({
      x: ((i % png.width) + 0.5) / png.width,
      y: 1 - (Math.floor(i / png.width) + 0.5) / png.height,
      level,
    });
  }
  return found;
}

/** The most by which a pixel's colour departs from `expected`; NaN if one is clear. */
export function colourError(png: PNG, expected: (x: number, y: number) => number, stride = 7): number {
  return pixels(png, stride).reduce(
    (worst, { x, y, level }) => Math.max(worst, Math.abs((level ?? Number.NaN) - expected(x, y))),
    0,
  );
}

/** Two roundings to about 255 levels, and neighbours in viridis that share a colour. */
export const COLOUR_STEP = 2.2 / 255;

export const HOSTILE = `</text></svg><script>alert(1)</script> & "'<img src=x onerror=alert(2)> \u0000\u001b\ud800\uffff]]>`;
