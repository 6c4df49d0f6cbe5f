// What a minimum says of its parameters, and what it does not.

import type { Comparison, FitSummary } from "../core/types.ts";
import { listed, plural, rounded } from "../words.ts";
import { combine, dot, type Vector } from "./curvature.ts";
import { costOf, type Minimum, type Point } from "./least-squares.ts";
import { HOPELESS, Posterior } from "./posterior.ts";
import type { Unknowns } from "./unknowns.ts";

/** The quantile of 97.5% of Student's t: for few degrees of freedom from the tables, and else by Fisher's series. */
export function student(freedom: number): number {
  const series = [1.959964, 2.372271, 2.822499, 2.55585, 1.589534];
  return (
    [12.706205, 4.302653, 3.182446, 2.776445][freedom - 1] ?? series.reduceRight((sum, term) => term + sum / freedom)
  );
}

/** A parameter's variance grows by this factor when the others are fitted too, if their correlation is 0.99. */
const INFLATED = 50;
/** Relative to the measurements, a change this small is rounding. */
const NO_EFFECT = 1e-7;
/** The most by which the ends of a useful interval differ. */
const [WIDE, WIDE_WITH_PRIOR] = [10, 1e4];
/** A bias is harmless below this share of a standard error, or below this change in a variable. A field's is counted over all its modes. */
const HARMLESS = { ofError: 1 / 3, change: 3e-4, ofFields: 1 };

/** The distribution of the variables that are `free`, and the degrees of freedom of the variance that it takes a residual to have. */
function posteriorOf(
  { variables, priors }: Unknowns,
  { best, columns = [] }: Minimum<Point>,
  free: readonly number[],
): [Posterior, number] {
  const { x, residuals } = best;
  const freedom = priors.size > 0 ? Infinity : residuals.length - free.length;
  const variance = priors.size > 0 ? 1 : dot(residuals, residuals) / Math.max(1, freedom);
  const modes = [...x.keys()].slice(variables.length);
  return [new Posterior(columns, [...free, ...modes], variables.length, variance), freedom];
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
export function biasedBy(unknowns: Unknowns, minimum: Minimum<Point>, others: Vector): string[] {
  const { best, columns = [] } = minimum;
  const { x, residuals } = best;
  const free = unknowns.variables.flatMap(({ lower, upper }, j) =>
    dot(columns[j], columns[j]) > 0 && x[j] > lower && x[j] < upper ? j : [],
  );
  const [posterior] = posteriorOf(unknowns, minimum, free);
  const change = combine([others, residuals], [1, -1]);
  const slopes = columns.map((column) => dot(column, change));
  const moves = posterior.inverseTimes(slopes);
  const plain = free.flatMap((j) => {
    const own = posterior.inverseRow(j)[j];
    const harmless = Math.max(HARMLESS.ofError * Math.sqrt(posterior.variance * own), HARMLESS.change);
    const isBiased = own * dot(columns[j], columns[j]) < HOPELESS && Math.abs(moves[j]) > harmless;
    return isBiased ? unknowns.variables[j].name : [];
  });
  // No prediction can move by more standard errors than the root of this.
  const distance = dot(slopes, moves) / posterior.variance;
  return [...plain, ...(distance > HARMLESS.ofFields ** 2 ? unknowns.fields.map(({ name }) => name) : [])];
}

/** With priors the sigmas count as they are given, and the least cost then has a χ² distribution. */
function sigmaWarnings({ variables, priors }: Unknowns, { best }: Minimum<Point>): string[] {
  const freedom = best.residuals.length - variables.length;
  if (priors.size === 0 || freedom === 0) return [];
  const ratio = costOf(best, best.x.length - variables.length) / freedom;
  // This is its quantile of 99.9%, by Wilson and Hilferty's cube.
  if (ratio <= (1 - 2 / (9 * freedom) + 3.09 * Math.sqrt(2 / (9 * freedom))) ** 3) return [];
  return [
    `The misfit is ${rounded(Math.sqrt(ratio), 2)} times what the sigmas and the priors allow, so the intervals are too narrow. Raise the sigmas, widen the priors, or look for what the model lacks.`,
  ];
}

/** A value without the digits that are below a tenth of the `error` that it would have if the others were known. */
function shortened(value: number, error: number): number {
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(error / 10)) + 1;
  return Number(value.toPrecision(Math.min(10, Math.max(3, digits || 0))));
}

export interface Estimates extends Pick<FitSummary, "parameters" | "correlations"> {
  readonly warnings: readonly string[];
  /** There is none if nothing tells the errors. */
  readonly posterior?: Posterior;
  /** Its degrees of freedom, and how many standard errors an interval therefore reaches. */
  readonly freedom?: number;
  readonly quantile?: number;
  /** The variables of which the data say nothing. */
  readonly unseen?: readonly number[];
}

export function estimate(unknowns: Unknowns, minimum: Minimum<Point>, comparisons: readonly Comparison[]): Estimates {
  const { variables, priors } = unknowns;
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
    else if (nearsZero && !priors.get(name)?.factor && lower === -Infinity)
      warnings.push(
        `The fit has driven ${name} towards zero, and its sign is held, as it starts positive. If it may be negative, give it a negative lower bound in fit.bounds.`,
      );
    else if (length <= NO_EFFECT * size && !priors.has(name))
      warnings.push(
        `At ${rounded(valueAt(x[j]), 3)}, ${name} has no effect on the observations, so its value means nothing. Start it elsewhere, or leave it out.`,
      );
    else return { ...variable, j, at: x[j], length };
    return [];
  });
  const indices = free.map(({ j }) => j);
  const [posterior, freedom] = posteriorOf(unknowns, minimum, indices);
  // These are for columns of unit length.
  const inverse = free.map(({ j, length }) => {
    const row = posterior.inverseRow(j);
    return free.map((other) => row[other.j] * length * other.length);
  });
  const correlation = (i: number, j: number): number => inverse[i][j] / Math.sqrt(inverse[i][i] * inverse[j][j]);
  if (freedom === 0) warnings.push("There are only as many values as parameters, so nothing tells their errors.");
  const [tied, loose]: string[][] = [[], []];
  for (const [i, { name, at, length, lower, upper, isLogarithm, isNormal, valueAt, slopeAt }] of free.entries()) {
    const error = Math.sqrt(posterior.variance * inverse[i][i]) / length;
    const reach = freedom > 0 ? student(freedom) * error : Number.NaN;
    const isWide = !isNormal && 2 * reach > Math.log(priors.has(name) ? WIDE_WITH_PRIOR : WIDE);
    const isHopeless = !priors.has(name) && inverse[i][i] > HOPELESS;
    if (isHopeless || (isWide && inverse[i][i] > INFLATED)) tied.push(name);
    else if (isWide) loose.push(name);
    const slope = slopeAt(at);
    const ends = [-reach, reach].map((by) => (isNormal ? valueAt(at) + slope * by : valueAt(at + by)));
    if (isLogarithm && lower === -Infinity && ends[0] < 0)
      warnings.push(
        `The interval of ${name} is cut off at zero, so the error bars that depend on it are rough. Give its prior a factor, or if it may be negative, give it a negative lower bound.`,
      );
    const interval = [Math.max(ends[0], valueAt(lower)), Math.min(ends[1], valueAt(upper))] as const;
    if (isHopeless || !interval.every(Number.isFinite) || !Number.isFinite(error)) continue;
    const short = shortened(valueAt(at), (slope * Math.sqrt(posterior.variance)) / length);
    const isKept = ending !== "converged" || short < valueAt(lower) || short > valueAt(upper);
    parameters[name] = { value: isKept ? valueAt(at) : short, standardError: slope * error, interval };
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
  if (ending === "converged") warnings.push(...sigmaWarnings(unknowns, minimum));
  const unseen = variables.flatMap(({ lower, upper }, j) =>
    indices.includes(j) || x[j] === lower || x[j] === upper ? [] : j,
  );
  const spread = freedom > 0 && { posterior, freedom, quantile: student(freedom), unseen };
  return { parameters, correlations: Object.fromEntries(rows), warnings, ...spread };
}
