// What a fit's samples say together.

import { boxMesh, cellField, type NodalField } from "@dualpore/mesh";
import type { Percentiles, SampledResults, SamplesSummary } from "../core/types.ts";
import { misfitOf } from "../features/observations/index.ts";
import { mapFile, stemsOf } from "../file-names.ts";
import type { Vector } from "./curvature.ts";
import type { Sample } from "./samples.ts";
import type { Zone } from "./trial.ts";
import type { Unknowns } from "./unknowns.ts";

const PERCENTS = [2.5, 10, 50, 90, 97.5] as const;
/** The cells along the longer side of a zone's map. */
const ACROSS = 160;

/** The k-th of n values stands for the share k / (n + 1), so that a further value is as likely to fall between any two. */
export function percentilesOf(values: Vector): Percentiles {
  const sorted = values.toSorted((a, b) => a - b);
  const entries = PERCENTS.map((percent) => {
    const place = Math.min(sorted.length - 1, Math.max(0, (percent / 100) * (sorted.length + 1) - 1));
    const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
    return [`${percent}%`, below + (place % 1) * (above - below)];
  });
  return Object.fromEntries(entries);
}

/** On a grid round some zones, the share of `count` samples whose zone holds each cell's centre. */
export function chanceOf(zones: readonly Zone[], count: number): NodalField {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    zones.flatMap(({ rings }) => rings[0]).reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]),
  );
  const size = (1.1 * Math.max(high[0] - low[0], high[1] - low[1])) / ACROSS;
  const divisions = [0, 1].map((axis) => Math.ceil((high[axis] - low[axis]) / size + ACROSS / 11));
  const origin = divisions.map((cells, axis) => (low[axis] + high[axis] - cells * size) / 2);
  const [columns, rows] = divisions;
  const hits = new Float64Array(columns * rows);
  for (const { rings } of zones)
    for (let row = 0; row < rows; row++) {
      const y = origin[1] + (row + 0.5) * size;
      const crossings = rings.flatMap((ring) =>
        ring.flatMap(([x0, y0], k) => {
          const [x1, y1] = ring[(k + 1) % ring.length];
          return y0 <= y === y1 <= y ? [] : Math.round((x0 + ((y - y0) * (x1 - x0)) / (y1 - y0) - origin[0]) / size);
        }),
      );
      crossings.sort((a, b) => a - b);
      for (let k = 0; k < crossings.length; k += 2)
        for (let column = crossings[k]; column < crossings[k + 1]; column++) hits[row * columns + column]++;
    }
  const mesh = boxMesh({ origin, lengths: divisions.map((cells) => cells * size), divisions, cell: "quadrilateral" });
  const indexOf = (cell: number, axis: number): number =>
    Math.floor((mesh.cellCentres[2 * cell + axis] - origin[axis]) / size);
  return cellField(
    mesh,
    hits.map((_, cell) => hits[indexOf(cell, 1) * columns + indexOf(cell, 0)] / count),
  );
}

/** The summary of some samples, but for the predictions of those `names`, and what the report needs beside it. */
export function gathered(
  samples: readonly Sample[],
  names: readonly string[],
  unknowns: Unknowns,
  counts: Pick<SamplesSummary, "seed" | "failed">,
): { summary: SamplesSummary; results: SampledResults } {
  const byName = new Map<string, Zone[]>();
  for (const zone of samples.flatMap(({ zones }) => zones)) {
    const name = `${zone.well}${zone.network === "micro" ? "-micro" : ""}-${zone.index + 1}`;
    byName.set(name, [...(byName.get(name) ?? []), zone]);
  }
  const chances = new Map<string, NodalField>();
  const captureZones = Array.from(stemsOf(byName.keys()), ([name, stem]) => {
    const zones = byName.get(name) as Zone[];
    const [{ well, network, time }, file] = [zones[0], mapFile(`capture-${stem}`)];
    chances.set(file, chanceOf(zones, samples.length));
    const areas = samples.map((_, k) => zones[k]?.area ?? 0);
    return { well, network, time, area: percentilesOf(areas), file };
  });
  const misfits = samples.map(({ run }) => misfitOf(run.comparisons).rmse);
  const columns = ["sample", "RMSE", ...unknowns.variables.map(({ name }) => name), ...names];
  const rows = samples.map(({ x, residuals }, k) => [
    k + 1,
    misfits[k],
    ...Object.values(unknowns.numbersAt(x)),
    ...residuals,
  ]);
  const summary = { count: samples.length, ...counts, rmse: percentilesOf(misfits) };
  return {
    summary: { ...summary, ...(captureZones.length > 0 && { captureZones }) },
    results: { table: { columns, rows }, chances },
  };
}
