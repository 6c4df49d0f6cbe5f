// A replaced form may hold a pressure that no boundary does, or add sources, so its matrix and load have the last word.
import type { FormMatrix } from "../assembly/matrix.ts";
import { ProblemError } from "../errors.ts";
import { type FloatingPiece, IMBALANCE } from "./floating.ts";
import type { FlowFields } from "./symbols.ts";

/** Relative to the diagonal, a stiffness that is all round-off. */
const NO_STIFFNESS = 1e-13;

/** The vector that raises a piece's pressures by one. */
function unitRise({ unknowns, pressures }: FlowFields, { cells, networks }: FloatingPiece): Float64Array {
  const rise = new Float64Array(unknowns.size);
  for (const network of networks) {
    const { field, component } = pressures[network];
    const { cellOffsets, cellNodes, ties } = field.space;
    const first = unknowns.offsetOf(field) + component;
    const at = (node: number): number => first + node * field.components;
    for (const cell of cells)
      for (let k = cellOffsets[cell]; k < cellOffsets[cell + 1]; k++) rise[at(cellNodes[k])] = 1;
    for (const { index, masters } of ties) rise[at(index)] = rise[at([...masters.keys()][0])];
  }
  return rise;
}

/** The sum of the entries that `rise` marks, as a share of the sum of those of `sizes`. */
function share(rise: Float64Array, values: Float64Array, sizes: Float64Array): number {
  let [net, gross] = [0, 0];
  for (let i = 0; i < rise.length; i++) {
    net += rise[i] * values[i];
    gross += rise[i] * Math.abs(sizes[i]);
  }
  return net === 0 ? 0 : Math.abs(net) / gross;
}

function floats(matrix: FormMatrix, fields: FlowFields, piece: FloatingPiece): boolean {
  const rise = unitRise(fields, piece);
  const [image, diagonal] = [new Float64Array(matrix.size), new Float64Array(matrix.size)];
  matrix.apply(rise, image);
  for (const { field } of fields.pressures) {
    matrix.couplingOf(field, field)?.matrix.diagonal(fields.unknowns.part(diagonal, field));
  }
  return share(rise, image, diagonal) <= NO_STIFFNESS;
}

/** Of the pieces that no boundary holds, those that the matrix does not hold either. */
export function stillFloating(
  matrix: FormMatrix,
  fields: FlowFields,
  pieces: readonly FloatingPiece[],
): FloatingPiece[] {
  return pieces.flatMap((piece) => {
    if (floats(matrix, fields, piece)) return [piece];
    // The form may have joined two networks that floated apart.
    const other = pieces.find((next) => next !== piece && next.cells === piece.cells);
    const both = { ...piece, networks: [0, 1] };
    if (other && piece.networks[0] === 0 && floats(matrix, fields, both)) return [both];
    if (piece.hasDatum) throw new ProblemError(["datum"], "the form already fixes the pressure, so remove the datum");
    return [];
  });
}

export function requireBalance(load: Float64Array, fields: FlowFields, pieces: readonly FloatingPiece[]): void {
  for (const piece of pieces) {
    if (share(unitRise(fields, piece), load, load) <= IMBALANCE) continue;
    throw new ProblemError(
      ["method", "form"],
      "nothing fixes the pressure, so the sources must balance, but they do not",
    );
  }
}
