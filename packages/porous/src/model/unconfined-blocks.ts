import {
  type Expression,
  type Field,
  interpolate,
  inv,
  known,
  knownIn,
  max,
  min,
  ProblemError,
  type Space,
  scalarField,
} from "@dualpore/fem";
import { Ghosts } from "@dualpore/fem/internal";
import type { FlowProblem } from "../problem/problem.ts";
import type { Saturation } from "../problem/saturation.ts";
import { FILM, type Unconfined, unconfined } from "../water-table/saturation.ts";
import type { Fields } from "./discretization.ts";

/** Under a water table it is Girinskii's potential Φ that diffuses into the blocks. They store S + Y db/dΦ of it. */
export class UnconfinedBlocks {
  /** The greatest db/dΦ that is worth resolving, which is that of a film. */
  readonly steepest: number;
  private readonly saturation: Unconfined;
  private readonly field: Field;

  constructor({ micro }: FlowProblem, saturation: Saturation, space: Space) {
    this.saturation = unconfined(saturation);
    if (saturation.isUpright && micro.specificYield)
      throw new ProblemError(
        ["micro", "specificYield"],
        "in a section or a solid, blocks cannot drain at the water table; use a map, or one exchange coefficient",
      );
    this.steepest = 1 / (FILM * this.saturation.layer.width);
    this.field = scalarField(space);
  }

  /** Φ₁ − Φ₂ at each node. Collective on a part. */
  differences({ p1, p2 }: Fields): Float64Array {
    const { potential } = this.saturation;
    return this.atNodes(potential(known(p1)).minus(potential(known(p2))));
  }

  /** At each node, the mean of db/dΦ between the heads of both networks. Collective on a part. */
  slopes(heads: readonly Float64Array[]): Float64Array {
    const { potential, within, layer } = this.saturation;
    const [face, mean] = heads.map((values) => knownIn(this.field, values));
    const [low, high] = [min(face, mean).minus(layer.width), max(face, mean).plus(layer.width)];
    const rise = potential(high).minus(potential(low));
    return this.atNodes(within(high, inv(rise)).minus(within(low, inv(rise))));
  }

  private atNodes(value: Expression): Float64Array {
    const { values } = interpolate(this.field, value);
    Ghosts.ofSpace(this.field.space).update(values);
    return values;
  }
}
