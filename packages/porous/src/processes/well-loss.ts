import { abs, type Expression } from "@dualpore/fem";
import { type Unknown, unknown } from "../problem/unknown.ts";

/** The pressure that turbulence costs between a well's water and its skin. */
export interface WellLoss {
  /** Its test function must be subtracted from the well's where that meets the rock, which then tells it the inflow. */
  readonly lost: Unknown;
  readonly unknowns: readonly Unknown[];
  readonly equations: Expression;
}

/** Jacob's loss C Q |Q|, where Q is what the rock receives. If that is `known`, the equations are linear. */
export function wellLoss(name: string, C: number, known?: Expression): WellLoss {
  const lost = unknown({ name: `loss in ${name}`, kind: "scalar", initial: 0 });
  const inflow = unknown({ name: `inflow from ${name}`, kind: "scalar", initial: 0 });
  const Q = known ?? inflow.value;
  const law = lost.value.minus(Q.times(abs(Q)).times(C));
  return { lost, unknowns: [lost, inflow], equations: lost.test.times(inflow.value).plus(inflow.test.times(law)) };
}
