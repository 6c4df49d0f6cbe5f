import { rgb } from "d3-color";
import {
  interpolateCividis,
  interpolateMagma,
  interpolateRdBu,
  interpolateViridis,
  interpolateYlGnBu,
} from "d3-scale-chromatic";
import { PlotError } from "../errors.ts";
import type { ColourMap } from "../options.ts";
import type { Scale } from "../scale.ts";
import type { Palette } from "./png.ts";

/** Index 0 is clear, and indices 1 to `LEVELS` run from a scale's low end to its high end. */
export const LEVELS = 255;

const COLOUR_MAPS: Record<ColourMap, (fraction: number) => string> = {
  viridis: interpolateViridis,
  magma: interpolateMagma,
  cividis: interpolateCividis,
  diverging: (fraction: number): string => interpolateRdBu(1 - fraction),
  pale: (fraction: number): string => interpolateYlGnBu(0.04 + 0.5 * fraction),
};

export function colourMapOf(name: ColourMap = "viridis"): (fraction: number) => string {
  if (!Object.hasOwn(COLOUR_MAPS, name)) {
    throw new PlotError(`colourMap must be one of ${Object.keys(COLOUR_MAPS).join(", ")}, not "${name}"`);
  }
  return COLOUR_MAPS[name];
}

/** Red, green and blue from 0 to 255, at a fraction of the way along a colour map. */
export function colourAt(name: ColourMap, fraction: number): [number, number, number] {
  const { r, g, b } = rgb(colourMapOf(name)(fraction));
  return [r, g, b];
}

export function paletteOf(colourMap: (fraction: number) => string): Palette {
  const colours = new Uint8Array(3 * (LEVELS + 1)).fill(255);
  for (let level = 0; level < LEVELS; level++) {
    const { r, g, b } = rgb(colourMap(level / (LEVELS - 1)));
    colours.set([r, g, b], 3 * (level + 1));
  }
  return { colours, opacities: new Uint8Array(1) };
}

/** Black, as opaque as its index. */
export function shadowPalette(): Palette {
  return { colours: new Uint8Array(3 * 256), opacities: new Uint8Array(256).map((_, index): number => index) };
}

/** Palette indices for values. Those off the scale take its ends, and NaN is clear. */
export function quantise(values: Float64Array, { range, log }: Scale): Uint8Array {
  const [least, most] = range;
  const [low, high] = log ? range.map(Math.log) : range;
  const slope = high > low ? (LEVELS - 1) / (high - low) : 0;
  const indices = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (i > 0 && value === values[i - 1]) indices[i] = indices[i - 1];
    else if (value <= least) indices[i] = 1;
    else if (value >= most) indices[i] = LEVELS;
    else if (!Number.isNaN(value)) indices[i] = 1.5 + ((log ? Math.log(value) : value) - low) * slope;
  }
  return indices;
}
