// How far the doubt in a fit's parameters carries over to the case's predictions.

import type { CaseDocument } from "../case/parse.ts";
import type { Variant } from "../case/variants.ts";
import type { Prediction } from "../core/types.ts";
import { listed, quote } from "../words.ts";
import { combine, dot, type Vector } from "./curvature.ts";
import { derivatives, type Point } from "./least-squares.ts";
import type { Estimates } from "./statistics.ts";
import type { Outcome, Trial, Zone } from "./trial.ts";
import type { Unknowns } from "./unknowns.ts";

export type Spread = (trials: readonly Trial[]) => Promise<(Outcome | string)[]>;

/** The predictions at a point, as its `residuals`, and the capture zones of the case itself. */
export interface Predicted extends Point {
  readonly zones: readonly Zone[];
}

/** One of the runs from which the predictions follow. They are the sum of its own times its `sign`. */
interface Source {
  readonly trial: Omit<Trial, "values">;
  readonly sign: 1 | -1;
}

/** A slope below this share of the prediction is the solver's noise. */
const NO_EFFECT = 1e-5;

/** Makes a case's predictions for other values than the fitted ones, on the steps that suit those. */
export class Predictor {
  readonly names: readonly string[];

  private constructor(
    document: CaseDocument,
    private readonly unknowns: Unknowns,
    private readonly spread: Spread,
    private readonly sources: readonly Source[],
    /** Those of the case itself. */
    private readonly steps: Outcome["steps"],
  ) {
    this.names = Object.keys(document.spec.predictions ?? {});
  }

  /** `best` is the fit's best run, which the `fitted` trial repeats. A text says why a scenario fails. */
  static async of(
    document: CaseDocument,
    unknowns: Unknowns,
    spread: Spread,
    { values, ...fitted }: Trial,
    best: Outcome,
  ): Promise<Predictor | string> {
    const asked = Object.values(document.spec.predictions ?? {});
    const scenarios = [...new Set(asked.flatMap((each) => each.in ?? each.changeIn ?? []))];
    const chosen = await spread(
      scenarios.map((scenario) => ({ ...fitted, values, variant: { scenario }, beside: best.steps })),
    );
    const sources: Source[] = [{ trial: fitted, sign: 1 }];
    for (const [k, scenario] of scenarios.entries()) {
      const outcome = chosen[k];
      if (typeof outcome === "string") return outcome;
      const trialOf = (variant: Variant): Source["trial"] => ({ ...fitted, variant, repeats: outcome.steps });
      sources.push({ trial: trialOf({ scenario }), sign: 1 });
      if (asked.some(({ changeIn }) => changeIn === scenario))
        sources.push({ trial: trialOf({ scenario, isReference: true }), sign: -1 });
    }
    return new Predictor(document, unknowns, spread, sources, best.steps);
  }

  /** The predictions at some points, with the zones if it `traces` those. A text says why there are none. */
  async at(xs: readonly Vector[], traces = false): Promise<(Predicted | string)[]> {
    const { sources, names } = this;
    const all = await this.spread(
      xs
        .map((x) => this.unknowns.valuesAt(x))
        .flatMap((values) => sources.map(({ trial }) => ({ ...trial, values, traces: traces && !trial.variant }))),
    );
    return xs.map((x, i) => {
      const some = all.slice(i * sources.length, (i + 1) * sources.length);
      const failure = some.find((outcome) => typeof outcome === "string");
      if (failure !== undefined) return failure;
      const [outcomes, signs] = [some as Outcome[], sources.map(({ sign }) => sign)];
      const partsOf = (name: string): number[] => outcomes.map(({ predictions }) => predictions.get(name) ?? 0);
      return { x, residuals: names.map((name) => dot(signs, partsOf(name))), zones: outcomes[0].zones ?? [] };
    });
  }

  /** The predictions at a point, and each one's slopes by the variables. */
  async slopes(x: Vector): Promise<{ values: Vector; slopes: Vector[] } | string> {
    const [centre] = await this.at([x]);
    if (typeof centre === "string") return centre;
    const { lower, upper, modes } = this.unknowns;
    const byModes = modes > 0 ? (): Promise<Vector[] | string | undefined> => this.byModes(x) : undefined;
    const columns = await derivatives({ lower, upper, byModes, evaluate: (xs) => this.at(xs) }, centre);
    if (typeof columns === "string") return columns;
    return { values: centre.residuals, slopes: this.names.map((_, i) => columns.map((column) => column[i])) };
  }

  private async byModes(x: Vector): Promise<Vector[] | string | undefined> {
    const { unknowns, sources, names } = this;
    const [values, gains] = [unknowns.valuesAt(x), { of: "predictions", nudged: unknowns.nudgedAt(x) } as const];
    const outcomes = await this.spread(sources.map(({ trial }) => ({ repeats: this.steps, ...trial, values, gains })));
    const failure = outcomes.find((outcome) => typeof outcome === "string");
    if (failure !== undefined) return failure;
    if ((outcomes as Outcome[]).some((outcome) => !outcome.gains)) return undefined;
    const none = new Float64Array(unknowns.modes);
    const rows = names.map((name) => {
      const parts = (outcomes as Outcome[]).map((outcome) =>
        unknowns.slopesFrom(outcome.gains?.get(name)?.[0] ?? none),
      );
      return combine(
        parts,
        sources.map(({ sign }) => sign),
      );
    });
    return Array.from(none, (_, j) => rows.map((row) => row[j]));
  }
}

/** What a fit adds to a prediction. The interval reaches this far to either side. */
export type Doubt = Pick<Prediction, "standardError" | "shares"> & { readonly reach?: number };

/** Each prediction's doubt, as far as it is linear in the variables. */
export function doubtsOf(
  names: readonly string[],
  { values, slopes }: { values: Vector; slopes: readonly Vector[] },
  unknowns: Unknowns,
  { posterior, quantile, unseen }: Required<Estimates>,
): { doubts: Map<string, Doubt>; warnings: string[] } {
  const [doubts, warnings] = [new Map<string, Doubt>(), [] as string[]];
  const { variables, fields, priors } = unknowns;
  const knowing = fields.map((field) => {
    const [from, to] = unknowns.spanOf(field);
    return [field.name, posterior.knowing((j) => j >= from && j < to)] as const;
  });
  const own = variables.map((_, j) => posterior.inverseRow(j)[j]);
  for (const [i, name] of names.entries()) {
    const noise = NO_EFFECT * Math.abs(values[i]);
    const blind = unseen.filter((j) => Math.abs(slopes[i][j]) > noise);
    if (blind.length > 0 || posterior.isBlindTo(slopes[i])) {
      const cause = listed(blind.map((j) => variables[j].name)) || "parameters that cannot be told apart";
      const advice = variables.every((each) => priors.has(each.name))
        ? "Narrow the priors"
        : "Give a prior in fit.priors";
      warnings.push(
        `The prediction ${quote(name)} has no error bar, as it depends on ${cause}, of which the data say nothing. ${advice}, or add observations.`,
      );
      continue;
    }
    const [variance, covariances] = [posterior.varianceOf(slopes[i]), posterior.inverseTimes(slopes[i])];
    const standardError = Math.sqrt(Math.max(0, variance));
    const held = variables.filter((_, j) => !posterior.varies(j) && Math.abs(slopes[i][j]) > noise);
    if (held.length > 0 && standardError <= noise) {
      warnings.push(
        `The prediction ${quote(name)} has no error bar, as it depends only on what ends on a bound: ${listed(held.map((each) => each.name))}.`,
      );
      continue;
    }
    const shares = variables.flatMap(({ name: parameter }, j) =>
      posterior.varies(j) && variance > 0
        ? [[parameter, Math.min(1, (posterior.variance * covariances[j] ** 2) / own[j] / variance)]]
        : [],
    );
    for (const [field, rest] of variance > 0 ? knowing : [])
      shares.push([field, Math.max(0, 1 - rest.varianceOf(slopes[i]) / variance)]);
    doubts.set(name, { standardError, reach: quantile * standardError, shares: Object.fromEntries(shares) });
  }
  return { doubts, warnings };
}
