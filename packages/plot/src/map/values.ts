import type { NodalField } from "@dualpore/mesh";
import { PlotError } from "../errors.ts";
import type { FieldMapOptions } from "../options.ts";
import { fixedScale, NOISE, type Scale, scaleAround } from "../scale.ts";
import { samplePatches } from "../scene/patches.ts";
import { interpolateImage, patchImage } from "../scene/raster.ts";
import type { Scene } from "../scene/scene.ts";

export const MAGNITUDE = -1;

/** What a colour scale must know of the values. Where there are none, its members are ±`Number.MAX_VALUE`. */
export interface Extent {
  readonly low: number;
  readonly high: number;
  readonly lowestPositive: number;
  /** The largest size of any component, against which round-off is judged. */
  readonly size: number;
}

/** The scale of a colour bar. */
export interface ColourScale extends Scale {
  /** The field's one value, if it has only one. */
  readonly constant?: number;
  /** Whether values lie beyond the low end, and beyond the high end. */
  readonly exceeded: readonly boolean[];
}

export const NO_EXTENT: Extent = {
  low: Number.MAX_VALUE,
  high: -Number.MAX_VALUE,
  lowestPositive: Number.MAX_VALUE,
  size: 0,
};

const highestOrders = new WeakMap<Uint8Array, number>();

export function highestOrder({ orders }: NodalField): number {
  const known = highestOrders.get(orders);
  if (known !== undefined) return known;
  let highest = 0;
  for (let cell = 0; cell < orders.length; cell++) highest = Math.max(highest, orders[cell]);
  highestOrders.set(orders, highest);
  return highest;
}

/** The index of the component to show, or `MAGNITUDE`. */
export function componentOf({ components }: NodalField, { component }: FieldMapOptions): number {
  if (component === undefined) return components === 1 ? 0 : MAGNITUDE;
  if (component === "magnitude") return MAGNITUDE;
  if (!(Number.isInteger(component) && component >= 0 && component < components)) {
    throw new PlotError(`component must be "magnitude" or from 0 to ${components - 1}, not ${component}`);
  }
  return component;
}

/** One number for each point of `values`. */
export function scalarsOf(values: Float64Array, components: number, component: number): Float64Array {
  if (components === 1 && component === 0) return values;
  const scalars = new Float64Array(values.length / components);
  for (let i = 0; i < scalars.length; i++) {
    let squares = 0;
    for (let k = 0; k < components; k++) squares += values[i * components + k] ** 2;
    scalars[i] = component === MAGNITUDE ? Math.sqrt(squares) : values[i * components + component];
  }
  return scalars;
}

/** For a field of order 0. */
function inCells({ values, components, cellOffsets, cellNodes }: NodalField, cells: ArrayLike<number>): Float64Array {
  const chosen = new Float64Array(cells.length * components);
  for (let i = 0; i < cells.length; i++)
    for (let k = 0; k < components; k++)
      chosen[i * components + k] = values[cellNodes[cellOffsets[cells[i]]] * components + k];
  return chosen;
}

/** The field at each sample of the scene's image; NaN outside the mesh. */
export function imageValues({ patches, raster }: Scene, field: NodalField, component: number): Float64Array {
  const { components } = field;
  if (highestOrder(field) === 0)
    return patchImage(raster, scalarsOf(inCells(field, patches.cells), components, component));
  const atPoints = samplePatches(field, patches);
  if (component !== MAGNITUDE) return interpolateImage(raster, atPoints, components, component);
  const values = interpolateImage(raster, atPoints, components, 0);
  if (components === 1) return values.map(Math.abs);
  for (let k = 1; k < components; k++) {
    const part = interpolateImage(raster, atPoints, components, k);
    for (let i = 0; i < values.length; i++) values[i] = Math.sqrt(values[i] * values[i] + part[i] * part[i]);
  }
  return values;
}

export function extentOf(values: Float64Array): Extent {
  let { low, high, lowestPositive } = NO_EXTENT;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
    if (value > 0 && value < lowestPositive) lowestPositive = value;
  }
  return { low, high, lowestPositive, size: Math.max(0, -low, high) };
}

export function joinExtents(a: Extent, b: Extent): Extent {
  return {
    low: Math.min(a.low, b.low),
    high: Math.max(a.high, b.high),
    lowestPositive: Math.min(a.lowestPositive, b.lowestPositive),
    size: Math.max(a.size, b.size),
  };
}

/** Covers the nodes, hidden ones too, and what high orders do between them in the image. */
export function fieldExtent(field: NodalField, component: number, image: Float64Array): Extent {
  const nodal = extentOf(scalarsOf(field.values, field.components, component));
  const polynomial = highestOrder(field) > (component === MAGNITUDE ? 0 : 1);
  const shown = polynomial ? extentOf(image) : nodal;
  // Triangles overlap a little, and so overshoot a little: that must not push a range such as [0, 1] outwards.
  const margin = 2e-3 * (nodal.high - nodal.low);
  const beyond = shown.low < nodal.low - margin || shown.high > nodal.high + margin;
  const { size } = field.components === 1 ? nodal : extentOf(field.values);
  return { ...(beyond ? joinExtents(nodal, shown) : nodal), size };
}

function constantOf({ low, high, size }: Extent, { noise = NOISE, log }: FieldMapOptions): number | undefined {
  if (high - low > noise * size || low > high) return undefined;
  const middle = (low + high) / 2;
  return !log && Math.abs(middle) <= noise * size ? 0 : middle;
}

function automaticScale(extent: Extent, constant: number | undefined, options: FieldMapOptions): Scale {
  const { low, high, lowestPositive, size } = extent;
  if (low > high) throw new PlotError("the field has no finite value");
  if (options.log) {
    if (high <= 0) throw new PlotError("a log scale needs positive values, and the field has none");
    const single = constant !== undefined || lowestPositive === high;
    return single ? scaleAround(high, true, size) : { range: [lowestPositive, high], log: true };
  }
  if (options.colourMap === "diverging") {
    const reach = constant === 0 ? size || 1 : Math.max(-low, high);
    return { range: [-reach, reach], log: false };
  }
  return constant === undefined ? { range: [low, high], log: false } : scaleAround(constant, false, size);
}

export function colourScale(extent: Extent, options: FieldMapOptions): ColourScale {
  const constant = constantOf(extent, options);
  const { range, log } = options.range
    ? fixedScale("range", options.range, options.log ?? false)
    : automaticScale(extent, constant, options);
  const slack = log ? [1e-6 * range[0], 1e-6 * range[1]] : [0, 0].fill(1e-6 * (range[1] - range[0]));
  return { range, log, constant, exceeded: [extent.low < range[0] - slack[0], extent.high > range[1] + slack[1]] };
}

/** Options of `fitColourScale`. */
export interface ColourScaleOptions extends Pick<FieldMapOptions, "colourMap" | "range" | "log" | "noise"> {
  /** What round-off is small against. Default: the largest size of a value. */
  readonly size?: number;
  /** The most that a log scale's high end may be times its low end. Default: no limit. */
  readonly logSpan?: number;
}

/** The colour scale that `fieldMap` would choose for all of these values. */
export function fitColourScale(lists: readonly Float64Array[], options: ColourScaleOptions = {}): ColourScale {
  const found = lists.map(extentOf).reduce(joinExtents, NO_EXTENT);
  const { size = found.size, logSpan = Infinity } = options;
  return colourScale({ ...found, size, lowestPositive: Math.max(found.lowestPositive, found.high / logSpan) }, options);
}
