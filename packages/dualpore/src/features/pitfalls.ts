import { locatePoint, type Mesh } from "@dualpore/mesh";
import type { Feature } from "../core/feature.ts";
import { onAnyRank } from "../model/cells.ts";
import type { Model } from "../model/model.ts";
import { pointText, quote } from "../words.ts";

type NetworkSpec = {
  readonly recharge?: unknown;
  readonly walls?: readonly string[];
};

type Spec = {
  readonly macro: NetworkSpec;
  readonly micro?: NetworkSpec;
  readonly probes?: readonly (readonly number[])[];
};

/** Whether a point touches both cells of one of some inner facets. */
function liesOn(mesh: Mesh, facets: Int32Array, at: readonly number[]): boolean {
  const { dim, cellCentres, cellSizes, interior } = mesh;
  return facets.some((facet) => {
    const cells = [interior.plus.cells[facet], interior.minus.cells[facet]];
    return cells.every((cell) => {
      const toCentre = at.map((x, axis) => cellCentres[cell * dim + axis] - x);
      if (Math.hypot(...toCentre) > cellSizes[cell]) return false;
      return (
        locatePoint(
          mesh,
          at.map((x, axis) => x + 1e-5 * toCentre[axis]),
        )?.cell === cell
      );
    });
  });
}

function* networkPitfalls({ spec, mesh, problem }: Model<Spec>, name: "macro" | "micro"): Iterable<string> {
  const { recharge, walls = [] } = spec[name] ?? {};
  const isSection = mesh.dim === 2 && !problem.axisymmetric && (problem.bodyForce?.[1] ?? 0) !== 0;
  if (isSection && recharge)
    yield `${name}.recharge enters every cell, as in a map, though bodyForce makes this a section; give it as a normalVelocity on the top`;
  for (const wall of walls) {
    const facets = mesh.interfaces?.get(wall) ?? new Int32Array();
    for (const at of spec.probes ?? []) {
      if (at.length === mesh.dim && onAnyRank(mesh, liesOn(mesh.thin?.bulk ?? mesh, facets, at)))
        yield `the probe at ${pointText(at)} is on the wall ${quote(wall)}, and reads only one side of it; move it to the side that is meant`;
    }
  }
}

function* probesOnFractures({ spec, mesh: { thin } }: Model<Spec>): Iterable<string> {
  for (const at of spec.probes ?? []) {
    if (!thin || "within" in at || at.length !== thin.bulk.dim) continue;
    if (onAnyRank(thin.bulk, liesOn(thin.bulk, thin.facets, at)))
      yield `the probe at ${pointText(at)} is on a fracture, and reads the rock on one side of it; { at, fracture: NAME } reads the fracture`;
  }
}

/** Warns of what a case may say, but seldom means. */
export const pitfalls = {
  bind(model) {
    const { checker, timeline, medium, loads } = model;
    if (!timeline && medium.timed.length + loads.timed.length > 0)
      checker.warn(["the case uses t but is steady, so t is 0; time.end makes it transient"]);
    checker.warn([...networkPitfalls(model, "macro"), ...networkPitfalls(model, "micro"), ...probesOnFractures(model)]);
    return undefined;
  },
} satisfies Feature<Spec>;
