import type { Point } from "../svg/canvas.ts";

/** Of each run of points within one narrow column, keeps the first, lowest, highest and last: the line looks the same. */
export function thinCurve(curve: readonly Point[], columnWidth: number): Point[] {
  const kept: Point[] = [];
  for (let first = 0, next = 0; first < curve.length; first = next) {
    let lowest = first;
    let highest = first;
    for (next = first + 1; next < curve.length && Math.abs(curve[next][0] - curve[first][0]) < columnWidth; next++) {
      if (curve[next][1] < curve[lowest][1]) lowest = next;
      if (curve[next][1] > curve[highest][1]) highest = next;
    }
    for (const index of new Set([first, Math.min(lowest, highest), Math.max(lowest, highest), next - 1])) {
      kept.push(curve[index]);
    }
  }
  return kept;
}
