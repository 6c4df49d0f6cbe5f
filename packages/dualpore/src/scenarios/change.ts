// A scenario's results less those of its reference.

import { largestSize } from "@dualpore/fem/internal";
import type { NodalField } from "@dualpore/mesh";
import type { History, Result, ScenarioSummary } from "../core/types.ts";
import { amountOf } from "../core/units.ts";
import { rounded } from "../words.ts";

/** The keys whose values say where or when, and have no difference. */
const LABELS = ["at", "times", "dates"];

/** Each number less its counterpart. One that has none is left out. */
function less<Numbers>(a: Numbers, b: unknown): Numbers {
  if (typeof a === "number") return (a - (b as number)) as Numbers;
  const others = b as Record<string | number, unknown>;
  if (Array.isArray(a)) return a.map((each, i) => less(each, others[i])) as Numbers;
  const shared = Object.entries(a as object).filter(([key]) => Object.hasOwn(others, key));
  return Object.fromEntries(shared.map(([key, each]) => [key, less(each, others[key])])) as Numbers;
}

/** As `less`, for a record that has labels. */
function labelled<Numbers extends object>(a: Numbers, b: object): Numbers {
  const parts = Object.entries(a).map(([key, each]) =>
    LABELS.includes(key) ? { [key]: each } : less({ [key]: each }, b),
  );
  return Object.assign({}, ...parts);
}

/** The lines of two budgets, of which one that either lacks is zero there. */
function linesLess<Value>(
  a: Readonly<Record<string, Value>>,
  b: Readonly<Record<string, Value>>,
  zero: Value,
): Record<string, Value> {
  const none = Object.fromEntries(Object.keys({ ...a, ...b }).map((name) => [name, zero]));
  return less({ ...none, ...a }, { ...none, ...b });
}

function probesAreShared(a: Result, b: Result): boolean {
  const [own, others] = [a, b].map(({ summary }) => JSON.stringify(summary.probes.map(({ at }) => at)));
  return own === others;
}

/** The difference of two runs' histories at some of the `times` that both have. */
export function historyChange(a: Result, b: Result, times: readonly number[]): History {
  const [own, others] = [a, b].map(({ everyStep }) => {
    const steps = (everyStep as History).times;
    let next = 0;
    const indices = times.map((time) => {
      while (steps[next] < time * (1 - 1e-9)) next++;
      return next;
    });
    const picked = (part: object): unknown => {
      if (!Array.isArray(part))
        return Object.fromEntries(Object.entries(part).map(([key, each]) => [key, picked(each)]));
      return typeof part[0] === "number" ? indices.map((index) => part[index]) : part.map(picked);
    };
    return picked(everyStep as History) as History;
  });
  const { probes, budget, ...rest } = own;
  const zeros = times.map(() => 0);
  return {
    ...labelled(rest, others),
    probes: probesAreShared(a, b) ? less(probes, others.probes) : [],
    budget: linesLess(budget, others.budget, zeros),
  };
}

export function summaryChange(a: Result, b: Result): ScenarioSummary["change"] {
  const [own, others] = [a.summary, b.summary];
  const [budget, reference] = [own.budget, others.budget] as NonNullable<typeof own.budget>[];
  const { wells, volumes, history } = own;
  return {
    probes: probesAreShared(a, b) ? own.probes.map((probe, i) => labelled(probe, others.probes[i])) : [],
    ...(wells && { wells: less(wells, others.wells ?? {}) }),
    budget: {
      in: budget.in - reference.in,
      out: budget.out - reference.out,
      terms: linesLess(budget.terms, reference.terms, 0),
    },
    ...(volumes && others.volumes && { volumes: linesLess(volumes, others.volumes, 0) }),
    ...(history &&
      b.everyStep && {
        history: { ...historyChange(a, b, history.times), ...(history.dates && { dates: history.dates }) },
      }),
  };
}

/** A difference of two fields of the same orders. Each cell has nodes of its own, as a wall may cut only one of them. */
function fieldLess(a: NodalField, b: NodalField): NodalField {
  const [own, others] = [a.values, b.values];
  const values = Float64Array.from(a.cellNodes, (node, k) => own[node] - others[b.cellNodes[k]]);
  const { mesh, orders, cellOffsets } = a;
  return { mesh, orders, cellOffsets, components: 1, cellNodes: a.cellNodes.map((_, k) => k), values };
}

/** How far a scenario lowers the head or pressure of each network that its reference has too. */
export function drawdownsOf(scenario: Result, reference: Result): NodalField[] {
  const names = scenario.fields.h1 ? (["h1", "h2"] as const) : (["p1", "p2"] as const);
  return names.flatMap((name) => {
    const [before, after] = [reference.fields[name], scenario.fields[name]];
    return before && after && before.cellNodes.length === after.cellNodes.length ? fieldLess(before, after) : [];
  });
}

/** A change that acts before t = 0 has had for ever to spread, which is seldom meant. */
export function startWarnings(
  scenario: Result,
  reference: Result,
  [drawdown]: readonly NodalField[],
  isAverage: boolean,
): string[] {
  if (!scenario.start || !reference.start || !drawdown) return [];
  const gap = largestSize(fieldLess(reference.start, scenario.start).values);
  if (gap <= 1e-3 * largestSize(drawdown.values) + 1e-9 * largestSize(reference.start.values)) return [];
  const size = amountOf(scenario, scenario.fields.h1 ? "head" : "pressure", rounded(gap, 3));
  const cause = isAverage
    ? "the average start takes in its changes, whenever they begin. That suits a change that has lasted for years. For a new one, start the case from initial: pumped, and let the change begin after t = 0"
    : "its changes act on the start too. If they are to begin with the run, give them a condition such as t > 1";
  return [`It differs from the case by up to ${size} at t = 0 already, as ${cause}.`];
}
