import { clamp, coefficient, FINITE, NOT_NEGATIVE, POSITIVE, required } from "@dualpore/fem";
import type { FlowProblem, NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";
import { overGround } from "./recharge.ts";

const RANGES = { rate: NOT_NEGATIVE, surface: FINITE, depth: POSITIVE };

/** Water that evaporates, per area of the map: at its full rate from the surface, and not at all from a depth below that. */
export function evaporation(problem: FlowProblem, network: NetworkName): Process {
  const [rate, surface, depth] = (["rate", "surface", "depth"] as const).map((key) =>
    required(coefficient(problem[network].evaporation?.[key] ?? 0), RANGES[key], [network, "evaporation", key]),
  );
  return {
    name: "evaporation",
    leavesSolute: true,
    fromAbove: problem.waterTable === true,
    terms({ leakageCells, saturation, [network]: { p, q } }) {
      const taken = rate.times(clamp(p.minus(surface).over(depth).plus(1), 0, 1));
      return [overGround(problem, leakageCells, q.times(saturation.whileWet(p, taken)))];
    },
  };
}
