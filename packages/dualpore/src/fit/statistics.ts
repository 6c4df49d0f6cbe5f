// What a minimum says of its parameters, and what it does not.

import type { Comparison, FitSummary } from "../core/types.ts";
import { listed, plural, rounded } from "../words.ts";
import type { Minimum, Point } from "./least-squares.ts";
import { combine, dot, singularValueDecomposition, type Vector } from "./singular.ts";
import type { Variable } from "./variables.ts";

/** The quantile of 97.5% of Student's t: for few degrees of freedom from the tables, and else by Fisher's series. */
export function student(freedom: number): number {
  const series = [1.959964, 2.372271, 2.822499, 2.55585, 1.589534];
  return (
    [12.706205, 4.302653, 3.182446, 2.776445][freedom - 1] ?? series.reduceRight((sum, term) => term + sum / freedom)
  );
}

/** A parameter's variance grows by these factors when the others are fitted too: a correlation of 0.99, and in effect 1. */
const INFLATION = { high: 50, hopeless: 1e5 };
/** Relative to the measurements, a change this small is rounding. */
const NO_EFFECT = 1e-7;
/** The most by which the ends of a useful interval differ. */
const WIDE = 10;
/** A bias is harmless below this share of a standard error, or below this change in a variable. */
const HARMLESS = { ofError: 1 / 3, change: 3e-4 };

/** (JᵀJ)⁻¹ for columns of unit length. A direction that the data do not see gets a huge variance. */
function inverseOf(columns: readonly Vector[]): number[][] {
  const triplets = singularValueDecomposition(columns);
  return columns.map((_, i) =>
    columns.map((_, j) =>
      triplets.reduce((sum, { direction, square }) => sum + (direction[i] * direction[j]) / Math.max(square, 1e-10), 0),
    ),
  );
}

/** Wald and Wolfowitz's test: whether the residuals change sign far more seldom than noise would. */
function isSystematic({ measured, modelled }: Comparison): boolean {
  const residuals = modelled.map((value, i) => value - measured[i]);
  // Below this the time steps' own error shows.
  if (
    dot(residuals, residuals) <
    1e-6 *
      dot(
        measured,
        measured.map((value) => value - measured[0]),
      )
  )
    return false;
  const signs = residuals.filter(Boolean).map(Math.sign);
  const [count, above] = [signs.length, signs.filter((sign) => sign > 0).length];
  if (above === 0 || above === count) return count > 10;
  const stretches = signs.filter((sign, i) => sign !== signs[i - 1]).length;
  const mean = 1 + (2 * above * (count - above)) / count;
  return stretches < mean - 3.5 * Math.sqrt(((mean - 1) * (mean - 2)) / (count - 1));
}

/** Whether a level line would match better. That of a series that hardly changes proves nothing. */
function isWorseThanLevel({ measured, modelled }: Comparison): boolean {
  const mean = measured.reduce((sum, value) => sum + value) / measured.length;
  const [spread, residuals] = [measured.map((value) => value - mean), combine([modelled, measured], [1, -1])];
  return dot(residuals, residuals) > dot(spread, spread) && dot(spread, spread) > 1e-4 * dot(measured, measured);
}

function endingWarning({ ending, iterations, obstacle }: Minimum<Point>): string[] {
  const barred = obstacle
    ? ` A step further makes the case fail: ${obstacle.replace(/\.$/, "")}. Give fit.bounds that keep it valid.`
    : "";
  const reasons = {
    stopped: "it was stopped.",
    iterations: `it has taken the ${plural(iterations, "iteration")} of fit.maxIterations.`,
    stalled: "no step lowers the misfit, though its slope says that one should.",
  };
  return ending === "converged"
    ? []
    : [`The fit has not converged: ${reasons[ending]}${barred} The values are the best so far.`];
}

/** The parameters that would move by more than is harmless, were the minimum's residuals some `others`. */
export function biasedBy(
  variables: readonly Variable[],
  { best, columns = [] }: Minimum<Point>,
  others: Vector,
): string[] {
  const { x, residuals } = best;
  const free = variables.flatMap(({ name, lower, upper }, j) => {
    const length = Math.sqrt(dot(columns[j], columns[j]));
    return length > 0 && x[j] > lower && x[j] < upper
      ? { name, length, unit: columns[j].map((value) => value / length) }
      : [];
  });
  const inverse = inverseOf(free.map(({ unit }) => unit));
  const change = combine([others, residuals], [1, -1]);
  const slopes = free.map(({ unit }) => dot(unit, change));
  const variance = dot(residuals, residuals) / Math.max(1, residuals.length - free.length);
  return free.flatMap(({ name, length }, i) => {
    const harmless = Math.max(HARMLESS.ofError * Math.sqrt(variance * inverse[i][i]), HARMLESS.change * length);
    return inverse[i][i] < INFLATION.hopeless && Math.abs(dot(inverse[i], slopes)) > harmless ? name : [];
  });
}

type Estimates = Pick<FitSummary, "parameters" | "correlations"> & { warnings: string[] };

export function estimate(
  variables: readonly Variable[],
  minimum: Minimum<Point>,
  comparisons: readonly Comparison[],
): Estimates {
  const { best, columns, ending } = minimum;
  const { x, residuals } = best;
  const warnings = endingWarning(minimum);
  const parameters: Record<string, FitSummary["parameters"][string]> = {};
  for (const [j, { name, valueAt }] of variables.entries()) parameters[name] = { value: valueAt(x[j]) };
  if (!columns) return { parameters, correlations: {}, warnings };

  const size = Math.hypot(...comparisons.map(({ measured, sigma }) => Math.sqrt(dot(measured, measured)) / sigma));
  const free = variables.flatMap((variable, j) => {
    const { name, start, lower, upper, isLogarithm, valueAt } = variable;
    const length = Math.sqrt(dot(columns[j], columns[j]));
    // A Gauss–Newton step in the value itself, which is the value times that in its logarithm, would pass zero.
    const nearsZero = isLogarithm && x[j] < start - Math.log(WIDE) && dot(columns[j], residuals) > length ** 2;
    if (x[j] === lower || x[j] === upper)
      warnings.push(
        `${name} ends on its bound of ${rounded(valueAt(x[j]))}. It has no error bar, and the others' take it as known.`,
      );
    else if (nearsZero && lower === -Infinity)
      warnings.push(
        `The fit has driven ${name} towards zero, and its sign is held, as it starts positive. If it may be negative, give it a negative lower bound in fit.bounds.`,
      );
    else if (length <= NO_EFFECT * size)
      warnings.push(
        `At ${rounded(valueAt(x[j]), 3)}, ${name} has no effect on the observations, so its value means nothing. Start it elsewhere, or leave it out.`,
      );
    else return { ...variable, at: x[j], length, unit: columns[j].map((value) => value / length) };
    return [];
  });
  const inverse = inverseOf(free.map(({ unit }) => unit));
  const correlation = (i: number, j: number): number => inverse[i][j] / Math.sqrt(inverse[i][i] * inverse[j][j]);
  const freedom = residuals.length - free.length;
  if (freedom === 0) warnings.push("There are only as many values as parameters, so nothing tells their errors.");
  const [tied, loose]: string[][] = [[], []];
  for (const [i, { name, at, length, lower, upper, isLogarithm, valueAt, slopeAt }] of free.entries()) {
    const error = Math.sqrt((dot(residuals, residuals) / freedom) * inverse[i][i]) / length;
    const reach = freedom > 0 ? student(freedom) * error : Number.NaN;
    const isWide = isLogarithm && 2 * reach > Math.log(WIDE);
    const isHopeless = inverse[i][i] > INFLATION.hopeless;
    if (isHopeless || (isWide && inverse[i][i] > INFLATION.high)) tied.push(name);
    else if (isWide) loose.push(name);
    const slope = slopeAt(at);
    const ends = isLogarithm
      ? [-reach, reach].map((by) => valueAt(at + by))
      : [-reach, reach].map((by) => valueAt(at) + slope * by);
    const interval = [Math.max(ends[0], valueAt(lower)), Math.min(ends[1], valueAt(upper))] as const;
    if (!isHopeless && interval.every(Number.isFinite) && Number.isFinite(error))
      parameters[name] = { ...parameters[name], standardError: slope * error, interval };
  }
  if (tied.length === 1) loose.push(...tied.splice(0));
  if (tied.length > 0)
    warnings.push(
      `The data cannot tell ${listed(tied)} apart: a change in one is undone by the rest. Fix one of them, or add other observations.`,
    );
  if (loose.length > 0)
    warnings.push(
      `The data hardly determine ${listed(loose)}: the 95% interval spans more than a factor of ${WIDE}. Try another start, or a simpler model.`,
    );
  const failed = comparisons.filter((each) => isSystematic(each) && isWorseThanLevel(each)).map(({ name }) => name);
  if (failed.length > 0)
    warnings.push(
      `The model does not match ${listed(failed)}: a level line would do better. Check the values' sign and units, the start, and the model.`,
    );
  const missed = comparisons.filter(isSystematic).flatMap(({ name }) => (failed.includes(name) ? [] : name));
  if (ending === "converged" && missed.length > 0)
    warnings.push(
      `The residuals of ${listed(missed)} keep their sign for long stretches, so they are not noise. The model misses something, and the intervals are too narrow.`,
    );
  const rows = free.map(({ name }, i) => [
    name,
    Object.fromEntries(free.map((other, j) => [other.name, correlation(i, j)])),
  ]);
  return { parameters, correlations: Object.fromEntries(rows), warnings };
}
