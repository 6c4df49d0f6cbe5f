import {
  CELLS,
  type Expression,
  integrateEach,
  knownIn,
  max,
  min,
  ProblemError,
  parameter,
  type Space,
  scalarField,
} from "@dualpore/fem";
import { Ghosts, isUniform } from "@dualpore/fem/internal";
import { type BlockShape, ratios, steadyFactor } from "../problem/block-modes.ts";
import { type BlockRock, blocksOf } from "../problem/block-rock.ts";
import { hasMicro, INSTANT, type Medium, storageOf, transferOf, viscosityOf, yieldOf } from "../problem/medium.ts";
import type { FlowProblem } from "../problem/problem.ts";
import type { FlowSymbols } from "../problem/process.ts";
import type { Discretization } from "./discretization.ts";
import { UnconfinedBlocks } from "./unconfined-blocks.ts";

/**
 * The exchange with blocks in a stage of a step in time. With their modes condensed at each node of the pressures, it is
 * that of a steady drain times a `gain`, and is driven by p₁ − p₂ less a `lag`.
 */
export class BlockExchange {
  readonly shape: BlockShape;
  readonly symbols: Pick<FlowSymbols, "exchange" | "lag">;
  readonly gains: Float64Array;
  readonly lags: Float64Array;
  /** At each node, τ = S μ a²/k. */
  times!: Float64Array;
  /** At each node, Y μ a²/k, if the blocks have a specific yield. */
  yields: Float64Array | undefined;
  /** At each node, the share of the resistance to a steady drain that lies within the blocks, and not in their coating. */
  shares!: Float64Array;
  /** One over the length of the stage. */
  inverseLength = 0;
  private readonly measures: readonly Expression[];

  /** That of a model with blocks, if it is `stepped`. Collective on a part. */
  static of(
    problem: FlowProblem,
    medium: Medium,
    { spaceOf }: Discretization,
    stepped: boolean,
  ): BlockExchange | undefined {
    const rock = blocksOf(problem);
    if (!rock || !hasMicro(problem)) return undefined;
    if (spaceOf("p1") !== spaceOf("p2"))
      throw new ProblemError(["method", "order"], "blocks need the same order for p1 and p2");
    const unconfined = problem.waterTable ? new UnconfinedBlocks(problem, medium.saturation, spaceOf("p2")) : undefined;
    return stepped ? new BlockExchange(problem, medium, rock, spaceOf("p2"), unconfined) : undefined;
  }

  private constructor(
    problem: FlowProblem,
    medium: Medium,
    { shape, transfer, coating }: BlockRock,
    readonly space: Space,
    readonly unconfined: UnconfinedBlocks | undefined,
  ) {
    const [stored, viscosity] = [storageOf(problem, "micro"), viscosityOf(problem)];
    const steady = transfer.times(steadyFactor(shape));
    this.shape = shape;
    this.measures = [
      stored.times(viscosity),
      transfer,
      coating ? transfer.times(coating).over(steady.plus(coating)) : transfer,
      ...(problem.micro.specificYield ? [yieldOf(problem, "micro").times(viscosity)] : []),
    ];
    this.gains = new Float64Array(space.realNodeCount).fill(1);
    this.lags = new Float64Array(space.realNodeCount);
    this.measure();
    // A gain that is the same everywhere spares the assembly of a field. Higher orders may undershoot between the nodes.
    const isEven = !this.yields && this.measures.every(isUniform);
    const gain = isEven ? parameter(() => this.gains[0]) : max(knownIn(scalarField(space), this.gains), 1);
    // The medium's exchange is no more than is instant beside the fissures' flow. In a stage, the blocks' storage counts too.
    const instant = stored.times(parameter(() => INSTANT * this.inverseLength));
    const exchange = max(medium.exchange, min(transferOf(problem).over(viscosity), instant).times(medium.extent));
    this.symbols = { exchange: exchange.times(gain), lag: knownIn(scalarField(space), this.lags) };
  }

  /** Reads the rock in the cells round each node. Collective on a part. */
  measure(): void {
    const { mesh, cellOffsets, cellNodes, realNodeCount } = this.space;
    const [stored, open, coated, drained] = integrateEach(mesh, { ...CELLS, degree: 2 }, this.measures).map(
      (ofCells) => {
        const sums = new Float64Array(realNodeCount);
        for (let cell = 0; cell < ofCells.length; cell++)
          for (let slot = cellOffsets[cell]; slot < cellOffsets[cell + 1]; slot++)
            sums[cellNodes[slot]] += ofCells[cell];
        Ghosts.ofSpace(this.space).update(sums);
        return sums;
      },
    );
    [this.times, this.shares] = [ratios(stored, open), ratios(coated, open)];
    this.yields = drained && ratios(drained, open);
  }
}
