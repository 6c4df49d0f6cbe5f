import { ProblemError } from "@dualpore/fem";
import { conducts, NETWORKS } from "./medium.ts";
import type { FlowProblem, NetworkName, Varying, Well } from "./problem.ts";

/** A function that gives a value now, or throws a ProblemError at `path`. */
export function finite(value: Varying, path: readonly string[]): () => number {
  return () => {
    const now = typeof value === "number" ? value : value();
    if (!Number.isFinite(now)) throw new ProblemError(path, `must be finite, but is ${now}`);
    return now;
  };
}

/** A well's `rate` or the pressure at which it is `held`, each zero while it is idle. Without `isOn` it always is. */
export function controlsOf(
  { rate, pressure, active = 1 }: Well,
  path: readonly string[],
): { rate?: () => number; held?: () => number; isOn?: () => boolean } {
  if (active === 0) return { rate: () => 0 };
  const activity = finite(active, [...path, "active"]);
  const isOn = typeof active === "number" ? undefined : (): boolean => activity() !== 0;
  const value = finite(rate ?? (pressure as Varying), [...path, rate === undefined ? "pressure" : "rate"]);
  const whileOn = isOn ? (): number => (isOn() ? value() : 0) : value;
  return rate === undefined ? { held: whileOn, isOn } : { rate: whileOn, isOn };
}

export function networksOf(well: Well): readonly NetworkName[] {
  return well.networks === "both" ? NETWORKS : ["macro"];
}

export function checkWell(problem: FlowProblem, well: Well, path: readonly string[]): void {
  const { mesh, axisymmetric } = problem;
  const { at, radius, screen, boundary, rate, pressure, skin = 0, storage = 0, quadraticLoss = 0, initial } = well;
  const faults: [wrong: unknown, key: string | undefined, message: string][] = [
    [(at === undefined) === (boundary === undefined), undefined, 'give one of "at" and "boundary"'],
    [(rate === undefined) === (pressure === undefined), undefined, 'give one of "rate" and "pressure"'],
    [
      at && (mesh.dim === 1 || axisymmetric),
      "at",
      'needs a map or a 3D mesh; on this one, name the well\'s face by "boundary"',
    ],
    [at && at.length !== 2, "at", "must be [x, y]"],
    [at && !(Number(radius) > 0), "radius", "a well at a point needs a positive radius"],
    [boundary && skin && !axisymmetric && !(Number(radius) > 0), "radius", "a skin needs the well's radius"],
    [screen && !(at && mesh.dim === 3), "screen", 'belongs to a well with "at" in 3D'],
    [
      screen && !(screen.length === 2 && screen[0] < screen[1]),
      "screen",
      "must be [bottom, top], with the lower first",
    ],
    [
      !conducts(problem, "micro") && well.networks === "both",
      "networks",
      "the micro network does not conduct, so no well can be open to it",
    ],
    [well.minimumPressure !== undefined && rate === undefined, "minimumPressure", 'belongs to a well with a "rate"'],
    [!(storage >= 0), "storage", "must be zero or more"],
    [!(quadraticLoss >= 0 && quadraticLoss < Infinity), "quadraticLoss", "must be zero or more, and finite"],
    [
      initial !== undefined && !(storage > 0),
      "initial",
      "a well that stores no water follows the rock at once; give it a casingRadius, or in pressures a wellboreStorage",
    ],
    [
      skin < 0 && storage > 0,
      "skin",
      "below zero it is unstable with storage in the well; multiply the radius by exp(-skin) instead",
    ],
  ];
  for (const [wrong, key, message] of faults) if (wrong) throw new ProblemError(key ? [...path, key] : path, message);
}
