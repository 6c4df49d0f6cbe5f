import { boundingBox, maxOverRanks } from "@dualpore/mesh";
import { saturatedField, wetnessField } from "@dualpore/porous";
import type { Run } from "../../core/feature.ts";
import { quote, rounded } from "../../words.ts";

/** A cell of a section or a solid that holds less than this share of its water is dry. */
const DRY = 1e-4;
/** Cells at a water table that are thicker than this share of the mesh's height put a drawdown off by several percent. */
const THICK = 1 / 8;

/** Says of each well when it is first cut back, and how far. */
export function warnOfCutWells({ model, wells, warnings, time }: Run<object>): void {
  for (const [name, { isCut, rate }] of Object.entries(wells)) {
    const opening = `The well ${quote(name)} cannot give its rate`;
    if (!isCut || [...warnings].some((warning) => warning.startsWith(opening))) continue;
    const when = model.timeline ? `was first cut back by t = ${rounded(time)},` : "is cut back";
    warnings.add(`${opening}. To keep its lowest level, it ${when} to ${rounded(Math.abs(rate), 4)}.`);
  }
}

/** Collective. */
export function warnIfAllDry({ model: { mesh, problem, timeline }, fields, warnings }: Run<object>): void {
  if (!problem.waterTable) return;
  const [wetness, least] = problem.waterTable === true ? [saturatedField, DRY] : [wetnessField, 0];
  const isWet = [fields.h1, fields.h2].some(
    (heads) => heads && wetness(problem, heads).values.some((value) => value > least),
  );
  if (maxOverRanks(mesh, Number(isWet)) > 0) return;
  const base = problem.waterTable === true ? "the mesh's heights" : "bottom";
  warnings.add(
    `All the ground is dry${timeline ? " at the end" : ""}. Check that the given heads count from the same level as ${base}.`,
  );
}

/** A fit makes up for such cells with its parameters. Collective. */
export function warnOfThickLayers({ model: { mesh, problem }, fields, warnings }: Run<object>): void {
  if (problem.waterTable !== true || !fields.h1) return;
  const { values, cellOffsets } = saturatedField(problem, fields.h1);
  const { dim, coordinates } = mesh;
  let thickest = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    if (!values.subarray(cellOffsets[cell], cellOffsets[cell + 1]).some((share) => share > DRY && share < 1)) continue;
    const nodes = mesh.cellNodes.subarray(mesh.cellOffsets[cell], mesh.cellOffsets[cell + 1]);
    const heights = Array.from(nodes, (node) => coordinates[node * dim + dim - 1]);
    thickest = Math.max(thickest, Math.max(...heights) - Math.min(...heights));
  }
  const [{ min, max }, most] = [boundingBox(mesh), maxOverRanks(mesh, thickest)];
  if (most > THICK * (max[dim - 1] - min[dim - 1]))
    warnings.add(
      `The cells at the water table are up to ${rounded(most, 2)} thick, which may bias a fitted yield or vertical conductivity by a quarter. Fit again with thinner layers there.`,
    );
}
