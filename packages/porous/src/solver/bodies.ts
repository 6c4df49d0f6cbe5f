// A well's pressure is one unknown that touches many. It stays out of the matrix, which so keeps its solvers: the flow is
// linear in it, so one more solve for each well, and a small dense system, give all the wells' pressures. Conjugate
// gradients need not even that: they take the wells at points as folds of the matrix, for a few more iterations.

import { assembleVector, neg, type Term } from "@dualpore/fem";
import { indicesWhere, mapTerms, replace, sumOf } from "@dualpore/fem/internal";
import type { NodalField } from "@dualpore/mesh";
import { combine } from "@dualpore/solvers";
import type { FlowModel } from "../model/model.ts";
import { inState, type NetworkState, statesOf, tested, totalsOf, uniformState } from "../model/outflows.ts";
import type { Body } from "../problem/body.ts";
import { NETWORKS } from "../problem/medium.ts";
import type { FieldName, FlowSolution, WellState } from "../problem/problem.ts";
import type { Backend } from "./backends.ts";
import { extractFields, inFields } from "./fields.ts";
import type { Fold } from "./folds.ts";
import type { FlowSystem } from "./system.ts";

/** What a unit rise of one body's level does. */
interface Response {
  /** None if the solve has taken the rise into account. */
  readonly x?: Float64Array;
  /** To each body's inflow. */
  readonly inflows: readonly number[];
}

/** Solves the rows [A | b] of a system whose diagonal dominates, by Gauss and Jordan. */
function solveDense(rows: number[][]): number[] {
  for (const [k, pivot] of rows.entries()) {
    for (const row of rows.filter((other) => other !== pivot)) {
      const factor = row[k] / pivot[k];
      for (let j = k; j < row.length; j++) row[j] -= factor * pivot[j];
    }
  }
  return rows.map((row, k) => row[rows.length] / row[k]);
}

/** A body's condition, as factors of its level and of its inflow, and how far it is from being met. */
function conditionOf(body: Body): Record<"ofLevel" | "ofInflow" | "miss", number> {
  const { pressure } = body.options;
  if (pressure) return { ofLevel: 1, ofInflow: body.resistance, miss: pressure() - body.pressure };
  const miss = body.rate + body.release - body.inflow;
  return { ofLevel: body.uptake, ofInflow: 1 + body.uptake * body.resistance, miss };
}

/** The bodies of a model, and what it takes to meet their conditions. */
export class Bodies {
  readonly all: readonly Body[];
  /** Those whose level is in the terms, and of those the ones whose level must be found. */
  private readonly joined: readonly Body[];
  private readonly unknown: readonly Body[];
  private responses: { revision: number; each: Response[] } | undefined;
  private pulls: { revision: number; each: Pick<Fold, "rows" | "weights">[] } | undefined;

  constructor(private readonly model: FlowModel) {
    this.all = model.site.flatMap(({ body }) => body ?? []);
    this.joined = this.all.filter(({ options }) => options.nearField === undefined);
    this.unknown = this.joined.filter(({ options }) => options.rate !== undefined || options.skin);
  }

  /** Reads the given pressures, before a solve. */
  prepare(): void {
    for (const body of this.all) if (body.options.pressure && !body.options.skin) body.level = body.options.pressure();
  }

  /** The folds for a solve above an even pressure. There are none unless all unknown levels are loosely tied. */
  folds(system: FlowSystem, level: number): Fold[] {
    const { workspace, fields, floating, load } = system;
    const { revision } = system.network ?? system;
    const { unknown, model } = this;
    if (floating.length > 0 || unknown.length === 0 || !unknown.every(({ options }) => options.isLoose)) return [];
    if (this.pulls?.revision !== revision) {
      const each = unknown.map((body) =>
        workspace.scope(() => {
          const pull = workspace.vector(load.length);
          assembleVector(fields.unknowns, inFields(model.symbols, fields, this.perRise(body)), pull);
          const rows = indicesWhere(pull.length, (row) => pull[row] !== 0);
          return { rows, weights: Float64Array.from(rows, (row) => pull[row]) };
        }),
      );
      this.pulls = { revision, each };
    }
    this.measureInflows(NETWORKS.map(() => uniformState(model.mesh.dim, level)));
    return this.pulls.each.map((pull, j) => {
      const { ofLevel, ofInflow, miss } = conditionOf(unknown[j]);
      const slope = ofLevel + ofInflow * sumOf(pull.weights);
      return { ...pull, factor: ofInflow / slope, offset: miss / slope };
    });
  }

  /** Moves the levels, and `x` with them, to where all conditions hold. Returns the iterations that took. */
  balance(system: FlowSystem, backend: Backend, x: Float64Array): number {
    if (this.joined.length === 0) return 0;
    const { joined, unknown } = this;
    const isFolded = backend.takesFolds && system.folds.length > 0;
    const iterations = isFolded || this.responses?.revision === system.revision ? 0 : this.respond(system, backend);
    const responses: readonly Response[] = isFolded
      ? system.folds.map(({ weights }, j) => ({
          inflows: joined.map((body) => (body === unknown[j] ? sumOf(weights) : 0)),
        }))
      : (this.responses?.each ?? []);
    this.measureInflows(statesOf(this.model.symbols, extractFields(system, x)));
    for (const [j, rise] of this.rises(responses).entries()) {
      const { x: moved, inflows } = responses[j];
      unknown[j].level += rise;
      if (moved) combine(system.workspace, rise, moved, 1, x);
      for (const [i, body] of joined.entries()) body.inflow += rise * inflows[i];
    }
    // The conditions now hold, as a correction must find them.
    system.folds = system.folds.map((fold) => ({ ...fold, offset: 0 }));
    return iterations;
  }

  /** Finds the levels that are not in the terms, from the balanced fields. */
  settle(fields: Record<FieldName, NodalField>): void {
    const sources = this.all.filter((body) => !this.joined.includes(body));
    for (const [i, mean] of this.meanPressures(sources, statesOf(this.model.symbols, fields)).entries()) {
      const body = sources[i];
      body.inflow = body.rate;
      body.level = mean + (body.rate * (body.options.nearField ?? 0)) / body.total;
    }
  }

  /** Brings every body to rest, at the pressure of the rock round it. */
  rest(fields: Record<FieldName, NodalField>): void {
    for (const [i, mean] of this.meanPressures(this.all, statesOf(this.model.symbols, fields)).entries()) {
      Object.assign(this.all[i], { level: mean, inflow: 0, stage: { inverseStep: 1, before: mean } });
    }
  }

  /** Keeps the levels in step with the rock's pressure while `shift` moves that. */
  follow(solution: FlowSolution, shift: () => void): void {
    const means = (): number[] => this.meanPressures(this.all, statesOf(this.model.symbols, solution));
    const before = means();
    shift();
    for (const [i, mean] of means().entries()) this.all[i].level += mean - before[i];
  }

  wells(): Record<string, WellState> {
    const { site, problem } = this.model;
    const states = site.flatMap(({ name, body }) =>
      body && problem.wells?.[name] ? [[name, { pressure: body.pressure, rate: body.rate, inflow: body.inflow }]] : [],
    );
    return Object.fromEntries(states);
  }

  private termsOf(body: Body, side: "linear" | "bilinear"): Term[] {
    return this.model[side].filter(({ process }) => process.body === body);
  }

  /** What a unit rise of a body's level adds to the load. */
  private perRise(body: Body): Term[] {
    return [1, 0].flatMap((level) =>
      mapTerms(replace(this.termsOf(body, "linear"), [[body.face, level]]), (term) => term.times(level ? 1 : -1)),
    );
  }

  private measureInflows(states: readonly NetworkState[]): void {
    const terms = this.joined.map((body) => this.model.outflows.filter(({ process }) => process.body === body));
    for (const [i, outflow] of this.totals(terms, states).entries()) this.joined[i].inflow = -outflow;
  }

  /** What each of some sums of terms comes to, with one for q. */
  private totals(sums: readonly (readonly Term[])[], states: readonly NetworkState[]): number[] {
    const { mesh, symbols } = this.model;
    return sums.map((terms) => totalsOf(mesh, tested(symbols, inState(symbols, terms, states), [0, 1]))[0]);
  }

  private meanPressures(bodies: readonly Body[], states: readonly NetworkState[]): number[] {
    const { mesh, symbols } = this.model;
    return bodies.map(({ options, total }) => {
      const terms = states.flatMap(({ p }, i) => tested(symbols, options.shares, [i], p));
      return totalsOf(mesh, terms)[0] / total;
    });
  }

  private respond(system: FlowSystem, backend: Backend): number {
    const { workspace, fields, load } = system;
    const { symbols } = this.model;
    let iterations = 0;
    const each = this.unknown.map((body, j): Response => {
      const x = this.responses?.each[j].x ?? workspace.vector(load.length);
      const own = this.perRise(body);
      assembleVector(fields.unknowns, inFields(symbols, fields, own), load.fill(0));
      iterations += backend.solve(x).report.iterations;
      const sums = this.joined.map((other) => [
        ...(other === body ? own : []),
        ...mapTerms(this.termsOf(other, "bilinear"), neg),
      ]);
      return { x, inflows: this.totals(sums, statesOf(symbols, extractFields(system, x))) };
    });
    this.responses = { revision: system.revision, each };
    return iterations;
  }

  /** The rises of the unknown levels that meet their conditions. */
  private rises(responses: readonly Response[]): number[] {
    const rows = this.unknown.map((body, i) => {
      const { ofLevel, ofInflow, miss } = conditionOf(body);
      const index = this.joined.indexOf(body);
      return [...responses.map(({ inflows }, j) => ofInflow * inflows[index] + (i === j ? ofLevel : 0)), miss];
    });
    return solveDense(rows);
  }
}
