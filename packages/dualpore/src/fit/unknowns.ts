// What a fit adjusts, and what is known of that beforehand.

import type { CaseDocument } from "../case/parse.ts";
import type { FitRequest, Prior } from "../features/fit.ts";
import type { Vector } from "./curvature.ts";
import type { Trial } from "./trial.ts";
import { type Variable, variableOf } from "./variables.ts";

export class Unknowns {
  readonly variables: readonly Variable[];
  /** Each with the value that it is `about`. */
  readonly priors: ReadonlyMap<string, Prior & { about: number }>;
  readonly start: Vector;
  readonly lower: Vector;
  readonly upper: Vector;

  constructor({ constants }: CaseDocument, { parameters: names, bounds = {}, priors = {} }: FitRequest) {
    const startOf = (name: string): number => constants.get(name) as number;
    const given = Object.entries(priors).filter(([name]) => names.includes(name));
    this.priors = new Map(given.map(([name, prior]) => [name, { ...prior, about: prior.about ?? startOf(name) }]));
    this.variables = names.map((name) =>
      variableOf(name, startOf(name), bounds[name], this.priors.get(name)?.deviation),
    );
    [this.start, this.lower, this.upper] = (["start", "lower", "upper"] as const).map((key) =>
      this.variables.map((variable) => variable[key]),
    );
  }

  valuesAt(x: Vector): Trial["values"] {
    return Object.fromEntries(this.variables.map(({ name, valueAt }, j) => [name, valueAt(x[j])]));
  }

  /** How many standard deviations each parameter with a prior lies from that. */
  residualsAt(x: Vector): number[] {
    return this.variables.flatMap(({ name, valueAt }, j) => {
      const { about = 0, factor, deviation } = this.priors.get(name) ?? {};
      if (factor) return Math.log(valueAt(x[j]) / about) / Math.log(factor);
      return deviation ? (valueAt(x[j]) - about) / deviation : [];
    });
  }
}
