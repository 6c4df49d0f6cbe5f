import type { TransportSolver } from "@dualpore/forms";
import { type CellPoint, evaluateField, fromAllRanks, locatePoint, ownsCell } from "@dualpore/mesh";
import { onAnyRank } from "../cluster/share.ts";
import type { Model } from "../model/model.ts";
import { REST } from "../model/names.ts";
import { pointText } from "../words.ts";

/** What a run with transport has seen at t = 0 and at the end of each step. */
export interface Breakthrough {
  readonly times: readonly number[];
  /** The solute in the domain. */
  readonly present: readonly number[];
  /** c at each probe. */
  readonly probes: readonly (readonly number[])[];
  /** The solute that has left through each boundary that the case names. What has entered counts as negative. */
  readonly outflow: Readonly<Record<string, readonly number[]>>;
}

function namedFacets({ spec, mesh }: Model): Map<string, Int32Array> {
  const withConditions = Object.keys({ ...spec.macro.boundary, ...spec.micro.boundary, ...spec.transport?.boundary });
  const rest = Int32Array.from(mesh.boundary.cells.keys());
  for (const name of withConditions) for (const facet of mesh.boundaries.get(name) ?? []) rest[facet] = -1;
  const facets = new Map<string, Int32Array>();
  for (const name of [...withConditions, ...Object.keys(spec.mesh.boundaries ?? {})]) {
    const found = name === REST ? rest.filter((facet) => facet >= 0) : mesh.boundaries.get(name);
    facets.set(name, found as Int32Array);
  }
  return facets;
}

/** Reads a solute step after step. A row holds the time, the solute present, the probes and the boundaries. */
export class Gauges {
  /** Nothing where another rank owns the cell. */
  private readonly probes: readonly (CellPoint | undefined)[];
  private readonly boundaries: ReadonlyMap<string, Int32Array>;

  constructor(
    model: Model,
    readonly rows: number[][] = [],
  ) {
    this.boundaries = namedFacets(model);
    this.probes = (model.spec.probes ?? []).map((at, index) => {
      const found = locatePoint(model.mesh, at);
      if (onAnyRank(model.mesh, found !== undefined))
        return found && ownsCell(model.mesh, found.cell) ? found : undefined;
      throw model.document.error([{ path: ["probes", index], message: `${pointText(at)} is outside the mesh` }]);
    });
  }

  read(solute: TransportSolver): void {
    const { field } = solute;
    const own = this.probes.map((at) => (at ? [evaluateField(field, at.cell, at.reference)[0]] : []));
    const all = fromAllRanks(field.mesh, own);
    this.rows.push([
      solute.time,
      solute.balance.present,
      ...own.map((_, probe) => all.flatMap((values) => values[probe])[0]),
      ...Array.from(this.boundaries.values(), (facets) => solute.outflowThrough(facets)),
    ]);
  }

  breakthrough(): Breakthrough {
    let next = 0;
    const column = (): number[] => {
      const index = next++;
      return this.rows.map((row) => row[index]);
    };
    return {
      times: column(),
      present: column(),
      probes: this.probes.map(column),
      outflow: Object.fromEntries(Array.from(this.boundaries.keys(), (name): [string, number[]] => [name, column()])),
    };
  }
}
