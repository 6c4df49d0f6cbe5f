import type { Expression } from "@dualpore/fem";

/** How the water fills the rock at a pressure. Without a water table it always does, and these change nothing. */
export interface Saturation {
  /** The head at which a place falls dry: the bottom of a map, or in a section or a solid its own height. */
  readonly floor: Expression | undefined;
  /** Whether there is a water table, and the mesh's last axis is up. */
  readonly isUpright: boolean;
  /** Times the saturated thickness of a map, or the saturated share of a cell. */
  within(p: Expression, value: Expression): Expression;
  /** The same for the pores that drain. In a section or a solid, a cell's vertices share them by how near the water table is. */
  drainable(p: Expression, value: Expression): Expression;
  /** The integral of that thickness or share by the pressure, which is Girinskii's potential. */
  potential(p: Expression): Expression;
  /** What drives water from the rock into a well whose water is at a `level`. Above that, the well's face seeps. */
  excess(p: Expression, level: Expression): Expression;
  /** A pressure, but no lower than the floor. */
  wetted(p: Expression): Expression;
  /** In a map, times a factor that falls from one to zero as the last water goes. */
  whileWet(p: Expression, value: Expression): Expression;
}

export const CONFINED: Saturation = {
  floor: undefined,
  isUpright: false,
  within: (_, value) => value,
  drainable: (_, value) => value,
  potential: (p) => p,
  excess: (p, level) => p.minus(level),
  wetted: (p) => p,
  whileWet: (_, value) => value,
};
