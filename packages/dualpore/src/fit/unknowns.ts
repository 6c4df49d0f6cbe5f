// What a fit adjusts, and what is known of that beforehand. Its variables are the plain parameters, and then each field's modes.

import { loadModel } from "../case/load.ts";
import type { CaseDocument } from "../case/parse.ts";
import { Variants, within } from "../case/variants.ts";
import type { FitRequest, Prior } from "../features/fit.ts";
import { isLattice, type Lattice } from "../model/lattice.ts";
import type { LoadOptions } from "../model/model.ts";
import { MODE_WEIGHT, type Vector } from "./curvature.ts";
import { FittedField } from "./fields.ts";
import { caseOf, type Trial } from "./trial.ts";
import { type Variable, variableOf } from "./variables.ts";

type Priors = ReadonlyMap<string, Prior & { about: number }>;

/** Lays each field's pilot points over the cells in which the case or a scenario uses it. */
async function fieldsOf(document: CaseDocument, priors: Priors, options: LoadOptions): Promise<FittedField[]> {
  const varying = [...priors].filter(([, { range }]) => range);
  if (varying.length === 0) return [];
  for (const [name, { about, factor }] of varying) {
    const [path, start] = [["fit", "priors", name], document.spec.parameters?.[name]];
    if (about === undefined)
      throw document.error([
        { path: [...path, "about"], message: `missing, as ${name} starts from more than one value` },
      ]);
    if (factor && isLattice(start) && start.lattice.flat().some((value) => value <= 0))
      throw document.error([{ path: [...path, "factor"], message: `needs all the values of ${name} to be positive` }]);
  }
  const even = varying.map(([name, { about }]) => [name, { lattice: [[about]], origin: [0, 0], spacing: [1, 1] }]);
  const marked = caseOf(document, { values: Object.fromEntries(even) });
  const { mesh, checker } = await loadModel(marked, options);
  const [variants, uses] = [new Variants(marked, options, mesh), [checker.latticeCells]];
  for (const scenario of Object.keys(document.spec.scenarios ?? {}))
    uses.push((await within({ scenario }, () => variants.load({ scenario }))).checker.latticeCells);
  return varying.map(([name, prior]) => {
    const cells = [...(checker.latticeCells.get(name)?.keys() ?? [])].filter((cell) =>
      uses.some((each) => each.get(name)?.[cell]),
    );
    if (cells.length > 0) return new FittedField(name, prior, mesh, cells);
    const message = `no coefficient of the flow uses ${name}, so it cannot be a field`;
    throw document.error([{ path: ["fit", "priors", name, "range"], message }]);
  });
}

export class Unknowns {
  readonly variables: readonly Variable[];
  readonly modes: number;
  readonly start: Vector;
  readonly lower: Vector;
  readonly upper: Vector;

  private constructor(
    { constants, spec }: CaseDocument,
    { parameters: names, bounds = {} }: FitRequest,
    readonly priors: Priors,
    readonly fields: readonly FittedField[],
  ) {
    this.variables = names
      .filter((name) => !priors.get(name)?.range)
      .map((name) => variableOf(name, constants.get(name) as number, bounds[name], priors.get(name)?.deviation));
    const modes = fields.flatMap((field) => {
      const given = spec.parameters?.[field.name];
      return isLattice(given) ? field.modesOf(given) : new Array<number>(field.count).fill(0);
    });
    this.modes = modes.length;
    this.start = [...this.variables.map(({ start }) => start), ...modes];
    this.lower = this.start.map((_, j) => this.variables[j]?.lower ?? -Infinity);
    this.upper = this.start.map((_, j) => this.variables[j]?.upper ?? Infinity);
  }

  static async of(document: CaseDocument, request: FitRequest, options: LoadOptions): Promise<Unknowns> {
    const given = Object.entries(request.priors ?? {}).filter(([name]) => request.parameters.includes(name));
    const priors = new Map(
      given.map(([name, prior]) => [
        name,
        { ...prior, about: prior.about ?? (document.constants.get(name) as number) },
      ]),
    );
    return new Unknowns(document, request, priors, await fieldsOf(document, priors, options));
  }

  /** Where a field's modes lie among the variables. */
  spanOf(field: FittedField): [from: number, to: number] {
    const before = this.fields.slice(0, this.fields.indexOf(field));
    const from = before.reduce((sum, { count }) => sum + count, this.variables.length);
    return [from, from + field.count];
  }

  modesIn(x: Vector, field: FittedField): Vector {
    return x.slice(...this.spanOf(field));
  }

  /** What a variable adds to JᵀJ beyond its column. */
  priorCurvature(j: number): number {
    return j < this.variables.length ? 0 : MODE_WEIGHT ** 2;
  }

  /** The plain parameters. */
  numbersAt(x: Vector): Record<string, number> {
    return Object.fromEntries(this.variables.map(({ name, valueAt }, j) => [name, valueAt(x[j])]));
  }

  valuesAt(x: Vector): Trial["values"] {
    const lattices = this.fields.map((field) => [field.name, field.latticeOf(field.valuesAt(this.modesIn(x, field)))]);
    return { ...this.numbersAt(x), ...Object.fromEntries(lattices) };
  }

  nudgedAt(x: Vector): Record<string, Lattice> {
    return Object.fromEntries(this.fields.map((field) => [field.name, field.nudgedAt(this.modesIn(x, field))]));
  }

  /** A quantity's slopes by all the modes, from its gains by all the pilot points. */
  slopesFrom(gains: Float64Array): number[] {
    const { length } = this.variables;
    return this.fields.flatMap((field) => field.slopesFrom(gains.subarray(this.spanOf(field)[0] - length)));
  }

  /** How many standard deviations each plain parameter with a prior lies from that. */
  residualsAt(x: Vector): number[] {
    return this.variables.flatMap(({ name, valueAt }, j) => {
      const { about = 0, factor, deviation } = this.priors.get(name) ?? {};
      if (factor) return Math.log(valueAt(x[j]) / about) / Math.log(factor);
      return deviation ? (valueAt(x[j]) - about) / deviation : [];
    });
  }
}
