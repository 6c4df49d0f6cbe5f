import type { FormMatrix } from "@dualpore/fem";
import { bestOfRanks } from "@dualpore/fem/internal";
import { ownsCell } from "@dualpore/mesh";
import { addProducts } from "@dualpore/solvers";
import type { FlowFields, PressureSlot } from "../model/fields.ts";
import type { FloatingPiece } from "../model/floating.ts";

/**
 * A spring on one pressure node of a floating piece. It makes the matrix regular, and as the loads balance it carries
 * nothing: the solution is the one that is zero at that node.
 */
export interface Pin extends PressureSlot {
  readonly node: number;
  readonly stiffness: number;
  /** The piece's cells. */
  readonly cells: Int32Array;
}

/** The size of a pressure's diagonal entry at a node. */
export type Stiffness = (network: number, node: number) => number;

export function blockStiffness(matrix: FormMatrix, slots: readonly PressureSlot[]): Stiffness {
  const diagonals = slots.map(({ field }) => matrix.couplingOf(field, field)?.matrix.diagonal());
  return (network, node) =>
    Math.abs(diagonals[network]?.[node * slots[network].field.components + slots[network].component] ?? 0);
}

/** Pins each piece where it is stiffest, so that the spring holds the piece and not a corner of clay. */
export function choosePins(
  slots: readonly PressureSlot[],
  stiffnessAt: Stiffness,
  pieces: readonly FloatingPiece[],
): Pin[] {
  const { mesh } = slots[0].field.space;
  return pieces.flatMap(({ cells, networks }) => {
    let best = { network: networks[0], cell: -1, score: 0 };
    for (const network of networks) {
      const { cellOffsets, cellNodes } = slots[network].field.space;
      for (let k = 0; k < cells.length; k++) {
        const cell = cells[k];
        const stiffness = stiffnessAt(network, cellNodes[cellOffsets[cell]]);
        if (stiffness > best.score && ownsCell(mesh, cell)) best = { network, cell, score: stiffness };
      }
    }
    const { network, cell, score } = bestOfRanks(mesh, best);
    const { cellOffsets, cellNodes } = slots[network].field.space;
    return cell < 0 ? [] : [{ ...slots[network], node: cellNodes[cellOffsets[cell]], stiffness: score, cells }];
  });
}

/** Adds the springs to a matrix whose pressure block has this sign. */
export function addPins(matrix: FormMatrix, pins: readonly Pin[], sign: 1 | -1): void {
  const one = Float64Array.of(1);
  for (const { field, component, node, stiffness } of pins) {
    const coupling = matrix.couplingOf(field, field);
    if (!coupling) continue;
    const nodes = Int32Array.of(node);
    const slot = component - coupling.firstRow;
    const spring = { row: slot, column: slot, factor: sign * stiffness, weights: one, table: one };
    addProducts(coupling.matrix, { count: 1, rows: nodes, columns: nodes }, [spring]);
  }
}

/**
 * The load with what each spring carries in `x` spread over its piece. The round-off of the whole matrix gathers in a
 * spring, where it acts as a small well; with this load the springs carry nothing.
 */
export function relievedLoad(
  { unknowns, sign }: FlowFields,
  pins: readonly Pin[],
  load: Float64Array,
  x: Float64Array,
): Float64Array {
  const relieved = load.slice();
  for (const { field, component, node, stiffness, cells } of pins) {
    const { cellOffsets, cellNodes } = field.space;
    const first = unknowns.offsetOf(field) + component;
    const share = (-sign * stiffness * x[first + node * field.components]) / cells.length;
    for (const cell of cells) {
      const [from, to] = [cellOffsets[cell], cellOffsets[cell + 1]];
      for (let k = from; k < to; k++) relieved[first + cellNodes[k] * field.components] += share / (to - from);
    }
  }
  return relieved;
}
