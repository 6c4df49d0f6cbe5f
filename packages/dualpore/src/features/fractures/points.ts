// The points of a case that are said to lie within a fracture.

import { locatePoint, type MeshPoint } from "@dualpore/mesh";
import type { CasePath } from "../../input/issues.ts";
import { onAnyRank } from "../../model/cells.ts";
import type { Model } from "../../model/model.ts";
import { pointText, quote, suggest } from "../../words.ts";
import { pointWithin } from "../probes.ts";

type Placed = Readonly<Record<string, { at?: readonly number[]; fracture?: string; time?: number }>>;

export interface PointsSpec {
  readonly probes?: readonly (readonly number[] & MeshPoint)[];
  readonly observations?: Placed;
  readonly predictions?: Placed;
}

/** Fails the entry at `path` unless its points, which it has under `key`, lie on its fracture. Collective. */
export function checkWithin(
  { mesh, checker }: Model,
  points: readonly (readonly number[])[],
  fracture: string,
  path: CasePath,
  key: string,
): undefined {
  const names = [...(mesh.thin?.cells.keys() ?? [])];
  if (!names.includes(fracture))
    return checker.fail([...path, "fracture"], `there is no fracture ${quote(fracture)}. ${suggest(fracture, names)}`);
  const stray = points.find(
    (at) => at.length === mesh.dim && !onAnyRank(mesh, locatePoint(mesh, pointWithin(at, fracture)) !== undefined),
  );
  return stray && checker.fail([...path, key], `${pointText(stray)} does not lie on the fracture ${quote(fracture)}`);
}

export function checkPoints(model: Model<PointsSpec>): void {
  const { spec, checker } = model;
  for (const [index, at] of (spec.probes ?? []).entries())
    if (at.within !== undefined) checkWithin(model, [at], at.within, ["probes", index], "at");
  for (const section of ["observations", "predictions"] as const) {
    for (const [name, { at, fracture }] of Object.entries(spec[section] ?? {})) {
      if (fracture === undefined) continue;
      if (at) checkWithin(model, [at], fracture, [section, name], "at");
      else checker.fail([section, name, "fracture"], 'needs "at", a point of the fracture');
    }
  }
}
