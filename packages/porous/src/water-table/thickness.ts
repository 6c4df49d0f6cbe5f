// The saturated thickness as a function of the head. See docs/methods/flow.md.

import type { WithSlopes } from "@dualpore/fem/internal";

/** Dry rock still conducts as a layer of this many smoothing widths would, so that its head has an equation. */
export const RESIDUAL = 0.1;

/** max(height, 0), with a parabola in place of its corner from −`width` to `width`. */
function depthOf(height: number, width: number): number {
  return height >= width ? height : height <= -width ? 0 : ((height + width) * (height + width)) / (4 * width);
}

function slopeOf(height: number, width: number): number {
  return height >= width ? 1 : height <= -width ? 0 : (height + width) / (2 * width);
}

function integralOf(height: number, width: number): number {
  return height >= width
    ? (height * height) / 2 + (width * width) / 6
    : (depthOf(height, width) * (height + width)) / 3;
}

function thicknessOf(height: number, full: number, width: number): number {
  return height - full >= width ? full : depthOf(height, width) - depthOf(height - full, width);
}

function potentialOf(height: number, full: number, width: number): number {
  return height - full >= width
    ? full * (height - full / 2)
    : integralOf(height, width) - integralOf(height - full, width);
}

/** Of the head's height above a layer's bottom, the layer's thickness and the smoothing width. */
export const saturatedThickness: WithSlopes = ([heights, fulls, widths], [values, slopes]) => {
  for (let i = 0; i < values.length; i++) {
    const isBetween = heights[i] >= widths[i] && heights[i] <= fulls[i] - widths[i];
    values[i] = isBetween ? heights[i] : thicknessOf(heights[i], fulls[i], widths[i]);
    slopes[i] = isBetween ? 1 : slopeOf(heights[i], widths[i]) - slopeOf(heights[i] - fulls[i], widths[i]);
  }
};

/** The integral of that thickness and the residual one, with the same arguments. */
export const girinskiiPotential: WithSlopes = ([heights, fulls, widths], [values, slopes]) => {
  for (let i = 0; i < values.length; i++) {
    values[i] = potentialOf(heights[i], fulls[i], widths[i]) + RESIDUAL * widths[i] * heights[i];
    slopes[i] = thicknessOf(heights[i], fulls[i], widths[i]) + RESIDUAL * widths[i];
  }
};

/** The derivatives of the last `meanThickness` by its two heights. */
const BY_END = new Float64Array(2);

/** The mean of the saturated thickness between two heights. */
function meanThickness(a: number, b: number, full: number, width: number): number {
  if (Math.min(a, b) >= width && Math.max(a, b) <= full - width) {
    BY_END[0] = 1 / 2;
    BY_END[1] = 1 / 2;
    return (a + b) / 2;
  }
  const atA = thicknessOf(a, full, width);
  const atB = thicknessOf(b, full, width);
  const slopeA = slopeOf(a, width) - slopeOf(a - full, width);
  const slopeB = slopeOf(b, width) - slopeOf(b - full, width);
  // Where the thickness is straight, or all but so, the quotients would lose their digits for nothing.
  if (Math.abs(a - b) < 1e-3 * width || (slopeA === slopeB && (slopeA === 1 || atA === atB))) {
    BY_END[0] = slopeA / 2;
    BY_END[1] = slopeB / 2;
    return (atA + atB) / 2;
  }
  const mean = (potentialOf(a, full, width) - potentialOf(b, full, width)) / (a - b);
  BY_END[0] = (atA - mean) / (a - b);
  BY_END[1] = (mean - atB) / (a - b);
  return mean;
}

/**
 * The flow along a link. Its arguments are the heads at both ends; the flow per thickness; its conductance; the layer's bottom at
 * both ends; its thickness; and the smoothing width.
 *
 * Where the water is deep, the link has the mean thickness between its ends. A film on a slope has the depth upstream, so that no more
 * can leave a place than is there, and a higher head downstream never draws more.
 */
export function linkFlow(values: Float64Array, slopes: Float64Array): number {
  const flow = values[2];
  const full = values[6];
  const width = values[7];
  let thickness = Infinity;
  for (let from = 0; from < 2; from++) {
    // An edge that faces an obtuse angle conducts negatively, and must not outweigh the others. It takes the lesser of both ways.
    if (values[3] >= 0 && from !== Number(flow < 0)) continue;
    const to = 1 - from;
    const upper = values[from] - values[4 + from];
    const lower = values[to] - values[4 + to];
    const halfDrop = Math.max(0, (values[4 + from] - values[4 + to]) / 2);
    const most = upper + 2 * Math.max(0, upper - halfDrop);
    const counted = Math.min(most, Math.max(halfDrop, lower));
    const own = meanThickness(upper, counted, full, width);
    if (own >= thickness) continue;
    thickness = own;
    slopes[from] = flow * (BY_END[0] + (counted === most ? BY_END[1] * (upper > halfDrop ? 3 : 1) : 0));
    slopes[to] = counted !== most && counted === lower ? flow * BY_END[1] : 0;
  }
  slopes[2] = thickness + RESIDUAL * width;
  return flow * slopes[2];
}

/** The thickness that `linkFlow` comes to where the water is deep at both ends, and below the top. Elsewhere it is zero. */
export function deepThickness(
  head: number,
  otherHead: number,
  bottom: number,
  otherBottom: number,
  full: number,
  width: number,
): number {
  const a = head - bottom;
  const b = otherHead - otherBottom;
  const least = Math.abs(bottom - otherBottom) + width;
  const isDeep = a >= least && b >= least && a <= 2 * b && b <= 2 * a && a <= full - width && b <= full - width;
  return isDeep ? (a + b) / 2 + RESIDUAL * width : 0;
}

const [VALUES, SLOPES] = [new Float64Array(8), new Float64Array(3)];

/** `linkFlow` at many points. */
export const linkFlows: WithSlopes = (inputs, [results, byHead, byOtherHead, byFlow]) => {
  const [heads, otherHeads, flows, , bottoms, otherBottoms, fulls, widths] = inputs;
  for (let i = 0; i < results.length; i++) {
    const thickness = deepThickness(heads[i], otherHeads[i], bottoms[i], otherBottoms[i], fulls[i], widths[i]);
    for (let k = 0; thickness === 0 && k < inputs.length; k++) VALUES[k] = inputs[k][i];
    results[i] = thickness > 0 ? flows[i] * thickness : linkFlow(VALUES, SLOPES);
    byHead[i] = thickness > 0 ? flows[i] / 2 : SLOPES[0];
    byOtherHead[i] = thickness > 0 ? flows[i] / 2 : SLOPES[1];
    byFlow[i] = thickness || SLOPES[2];
  }
};
