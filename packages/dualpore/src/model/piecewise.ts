import type { SamplePoints, Sampler } from "@dualpore/fem";

/** A coefficient as a case can give it. */
export type Value = number | Float64Array | Sampler;

function isSampler(value: Value): value is Sampler {
  return typeof value !== "number" && !(value instanceof Float64Array);
}

export function samplerOf(value: Value): Sampler {
  if (isSampler(value)) return value;
  return {
    sample({ cells, perCell }: SamplePoints, out: Float64Array): void {
      for (let e = 0; e < cells.length; e++) {
        out.fill(typeof value === "number" ? value : value[cells[e]], e * perCell, (e + 1) * perCell);
      }
    },
  };
}

class PiecewiseSampler implements Sampler {
  readonly revision: Sampler["revision"];
  private scratch = new Float64Array(0);
  private readonly present: Uint8Array;

  constructor(
    private readonly pieceOfCell: Int32Array,
    private readonly pieces: readonly Value[],
    private readonly unsampled: Sampler,
  ) {
    this.present = new Uint8Array(pieces.length);
    const samplers = pieces.filter(isSampler);
    // A piece's revision only ever rises, so their sum changes with any of them.
    if (samplers.every(({ revision }) => revision))
      this.revision = (): number => samplers.reduce((sum, piece) => sum + (piece.revision?.() ?? 0), 0);
  }

  sample(points: SamplePoints, out: Float64Array): void {
    const { cells, perCell } = points;
    const { pieceOfCell, pieces, present } = this;
    present.fill(0);
    for (let e = 0; e < cells.length; e++) present[pieceOfCell[cells[e]]] = 1;
    this.unsampled.sample(points, out);
    const count = cells.length * perCell;
    if (this.scratch.length < count) this.scratch = new Float64Array(count);
    const scratch = this.scratch.subarray(0, count);
    for (const [piece, value] of pieces.entries()) {
      if (!present[piece] || !isSampler(value)) continue;
      value.sample(points, scratch);
      for (let e = 0; e < cells.length; e++) {
        if (pieceOfCell[cells[e]] === piece) for (let i = e * perCell; i < (e + 1) * perCell; i++) out[i] = scratch[i];
      }
    }
  }
}

/** The coefficient that is `pieces[pieceOfCell[c]]` in cell `c`, in the cheapest form that can hold it. */
export function piecewise(pieceOfCell: Int32Array, pieces: readonly Value[]): Value {
  if (pieces.every((piece) => piece === pieces[0])) return pieces[0] ?? 1;
  const cellValues = new Float64Array(pieceOfCell.length);
  for (let cell = 0; cell < cellValues.length; cell++) {
    const piece = pieces[Math.max(0, pieceOfCell[cell])];
    cellValues[cell] = typeof piece === "number" ? piece : piece instanceof Float64Array ? piece[cell] : 0;
  }
  return pieces.some(isSampler) ? new PiecewiseSampler(pieceOfCell, pieces, samplerOf(cellValues)) : cellValues;
}
