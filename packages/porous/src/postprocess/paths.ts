import {
  type CaptureZone,
  type Coefficient,
  coefficient,
  formatPoint,
  type PathLine,
  POSITIVE,
  ProblemError,
  required,
} from "@dualpore/fem";
import { captureZone, evenFlowLines, ParticleTracker } from "@dualpore/fem/internal";
import { locatePoint } from "@dualpore/mesh";
import { modelOf } from "../discretizations/index.ts";
import { filled, locateInFracture } from "../problem/fractures.ts";
import { extentOf, meanMobility, NETWORKS } from "../problem/medium.ts";
import type { FlowSolution, NetworkName } from "../problem/problem.ts";
import { wetShares } from "../water-table/readings.ts";
import { networkFlows } from "./facet-flows.ts";

function trackerOf(solution: FlowSolution, network: NetworkName, porosity?: Coefficient): ParticleTracker {
  const { problem } = solution;
  const { mesh } = problem;
  if (Number(mesh.part?.ranks.size) > 1)
    throw new ProblemError(["paths"], "path lines need the whole mesh in one process");
  const flows = networkFlows(solution, NETWORKS.indexOf(network));
  if (porosity === undefined) return new ParticleTracker(mesh, flows);
  const wet = problem.waterTable ? wetShares(problem, network === "macro" ? solution.p1 : solution.p2) : 1;
  return new ParticleTracker(mesh, flows, {
    porosity: filled(
      problem,
      network,
      "porosity",
      required(coefficient(porosity), POSITIVE, [network, "porosity"]),
    ).times(extentOf(problem).times(coefficient(wet))),
    mobility: meanMobility(modelOf(solution).symbols[network].K, mesh.dim),
  });
}

/**
 * Follows water through one network of a solution, on the conserved flux. A path keeps to its network, passes through
 * weak sinks, and takes the flow for steady. It needs the whole mesh on one rank.
 */
export class PathTracer {
  private readonly tracker: ParticleTracker;

  /** `porosity` is the network's pores per volume of rock. It changes the times alone. */
  constructor(
    private readonly solution: FlowSolution,
    private readonly network: NetworkName = "macro",
    porosity: Coefficient = 1,
  ) {
    this.tracker = trackerOf(solution, network, porosity);
  }

  /**
   * Where the water at a point goes, or where it has come from, within a time. Default: forward, to its end. A point within the
   * aperture of one of the network's fractures is in that.
   */
  path(from: readonly number[], options: { direction?: "forward" | "backward"; time?: number } = {}): PathLine {
    const inFracture = "within" in from ? undefined : locateInFracture(this.solution.problem, this.network, from);
    const start = inFracture ?? locatePoint(this.tracker.mesh, from);
    if (!start) throw new ProblemError(["from"], `${formatPoint(from)} is outside the mesh`);
    return this.tracker.follow(start, options.direction === "backward" ? -1 : 1, options.time ?? Infinity);
  }

  /** A well's zone for a travel time, unless it is idle or closed to this network. */
  captureZone(well: string, time: number): CaptureZone | undefined {
    if (!Object.hasOwn(this.solution.problem.wells ?? {}, well))
      throw new ProblemError(["wells"], `there is no well "${well}"`);
    return captureZone(this.tracker, well, time);
  }
}

/**
 * The points of lines that part a network's flow equally where it enters or leaves, from upstream down. One stops where
 * weak sinks or sources account for nine tenths of its water. Still water has none.
 */
export function flowLines(solution: FlowSolution, network: NetworkName, count: number): PathLine["points"][] {
  return evenFlowLines(trackerOf(solution, network), count);
}
