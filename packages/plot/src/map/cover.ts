import { rgb } from "d3-color";
import { imageElement, packImage } from "../image/png.ts";
import type { FieldMapOptions } from "../options.ts";
import type { Scene } from "../scene/scene.ts";
import { pathThrough } from "../svg/canvas.ts";
import type { LegendEntry } from "../svg/legend.ts";
import { lineElement, type Pen } from "../svg/symbols.ts";
import { traced } from "./contours.ts";
import { extentOf, highestOrder, imageValues } from "./values.ts";

const FILL: Pen = { colour: "#d9cbb8", dash: "solid", width: 11 };
const EDGE: Pen = { colour: "#0072b2", dash: "solid", width: 2.2 };

/** What hides a part of a map. */
export interface Cover {
  /** One at each sample of the image that it hides. */
  readonly hidden: Uint8Array;
  readonly markup: string;
  readonly entries: readonly LegendEntry[];
}

/** There is none if it would hide nothing. */
export function coverOf(scene: Scene, { cover, maxImageBytes }: FieldMapOptions): Cover | undefined {
  // A field of order 1 is nowhere lower than at its nodes.
  if (!cover || (highestOrder(cover.field) <= 1 && extentOf(cover.field.values).low >= 0)) return undefined;
  const values = imageValues(scene, cover.field, 0);
  const hidden = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) hidden[i] = Number(values[i] < 0);
  if (!hidden.includes(1)) return undefined;
  const { r, g, b } = rgb(FILL.colour);
  const palette = { colours: Uint8Array.of(255, 255, 255, r, g, b), opacities: new Uint8Array(1) };
  const edge = cover.edge ? traced(scene, values, [0]).map(({ points }) => pathThrough(points)) : [];
  return {
    hidden,
    markup:
      imageElement(packImage(hidden, scene.raster, maxImageBytes), palette, scene.view) +
      (edge.length > 0 ? lineElement(edge.join(""), EDGE) : ""),
    entries: [
      { label: cover.label, pen: FILL },
      ...(cover.edge && edge.length > 0 ? [{ label: cover.edge, pen: EDGE }] : []),
    ],
  };
}
