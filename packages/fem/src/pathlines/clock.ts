import { isThin, type Mesh } from "@dualpore/mesh";
import { integrateEach } from "../assembly/integrate.ts";
import { CELLS } from "../domains/domain.ts";
import type { Expression } from "../language/expression.ts";
import type { FacetFlows } from "./flows.ts";
import { LinearFlow } from "./linear-flow.ts";
import type { Sides } from "./sides.ts";

/** The flow is smooth between cells whose mobilities differ by less than this factor. */
const ALIKE = 1.1;
/** The most that the linear field may change a stretch's time, as a factor. It fails near a stagnation point. */
const MOST_CHANGE = 1.5;

/** The share of the volume through which the flux passes, and a scalar at whose jumps the flux may have a kink. */
export interface TravelMedium {
  readonly porosity: Expression;
  readonly mobility: Expression;
}

/** Gives the time that a particle takes over a stretch of its path. */
export class Clock {
  /** The volume of each cell's pores. */
  readonly pores: Float64Array;
  private readonly volumes: Float64Array;
  private readonly linear?: LinearFlow;

  constructor(mesh: Mesh, { porosity, mobility }: TravelMedium, sides: Sides, flows: FacetFlows) {
    const [volumes, pores, mobilities] = integrateEach(mesh, CELLS, [1, porosity, mobility]);
    [this.volumes, this.pores] = [volumes, pores];
    const isSmooth = (side: number): boolean => {
      const cells = [sides.cell(side), sides.cell(sides.opposite(side))];
      if (cells.some((cell) => isThin(mesh, cell))) return false;
      const [own, other] = cells.map((cell) => mobilities[cell] / volumes[cell]);
      const isPlain = flows.outflows[side] !== 0 && flows.onSides.every(({ totals }) => totals[side] === 0);
      return isPlain && Math.max(own / other, other / own) < ALIKE;
    };
    this.linear = mesh.dim > 1 ? new LinearFlow(mesh, sides, flows.outflows, isSmooth) : undefined;
  }

  /** The time for a stretch of a cell, which by the facets' flows alone is `plain` for each volume of its pores. */
  lapse(cell: number, from: readonly number[], to: readonly number[], plain: number): number {
    const change = Number(this.linear?.lapse(cell, from, to)) / this.volumes[cell] / plain || 1;
    return this.pores[cell] * plain * Math.max(1 / MOST_CHANGE, Math.min(MOST_CHANGE, change));
  }
}
