// The flow in a map is a sum over the edges of the mesh. Its term finds each edge's share from every corner of the cells beside it,
// which is six times the work of this list.

import { AT_VERTICES, assembleVector, CELLS, integral, scalarField, test, Unknowns } from "@dualpore/fem";
import { type Entries, type Inputs, type MatrixPart, uniformValue } from "@dualpore/fem/internal";
import type { PressureSlot } from "../model/fields.ts";
import type { FlowModel } from "../model/model.ts";
import { sharedSpace } from "../model/spaces.ts";
import type { NetworkSymbols } from "../problem/process.ts";
import { conductanceOf, edgesOf } from "../water-table/links.ts";
import { unconfined } from "../water-table/saturation.ts";
import { deepThickness, linkFlow } from "../water-table/thickness.ts";

/** The rows of two heads, with the bottom at each, the thickness between them, and their conductance for a unit thickness. */
interface NodePair {
  readonly rows: readonly number[];
  readonly layer: readonly number[];
  conductance: number;
}

/** Links that agree in all but the size of their conductance carry as much as one with the sum of those. */
function pairsOf(model: FlowModel, { K }: NetworkSymbols, { field, component }: PressureSlot): NodePair[] {
  const { mesh, symbols } = model;
  const { layer } = unconfined(symbols.saturation);
  const ofCorners = scalarField(sharedSpace(mesh, 1, { continuous: false }));
  const [first, { cellNodes }] = [model.fields().all.offsetOf(field) + component, field.space];
  const byNode = Array.from({ length: field.space.nodeCount }, (): NodePair[] => []);
  for (const edge of edgesOf(layer, mesh.dim)) {
    const term = integral({ ...CELLS, degree: AT_VERTICES }, test(ofCorners).times(conductanceOf(edge, K)));
    const shares = assembleVector(new Unknowns([ofCorners]), [term]);
    for (let corner = 0; corner < cellNodes.length; corner++) {
      const [from, to] = [edge.corners[0][corner], edge.corners[1][corner]];
      const [a, b] = cellNodes[from] < cellNodes[to] ? [from, to] : [to, from];
      const rows = [first + cellNodes[a] * field.components, first + cellNodes[b] * field.components];
      const own = [layer.bottoms[a], layer.bottoms[b], (layer.thicknesses[a] + layer.thicknesses[b]) / 2];
      const conductance = shares[ofCorners.space.cellNodes[corner]];
      const alike = byNode[cellNodes[a]].find(
        (pair) =>
          pair.rows[1] === rows[1] &&
          pair.conductance * conductance > 0 &&
          pair.layer.every((value, k) => value === own[k]),
      );
      if (alike) alike.conductance += conductance;
      else if (conductance !== 0) byNode[cellNodes[a]].push({ rows, layer: own, conductance });
    }
  }
  return byNode.flat();
}

const [VALUES, SLOPES] = [new Float64Array(8), new Float64Array(3)];

/** The flow of the pair whose rows start at `k`. It leaves its slopes in `SLOPES`. */
function flowOf(x: Float64Array, rows: Int32Array, data: Float64Array, k: number): number {
  VALUES[0] = x[rows[k]];
  VALUES[1] = x[rows[k + 1]];
  VALUES[2] = data[2 * k] * (VALUES[0] - VALUES[1]);
  for (let i = 0; i < 4; i++) VALUES[3 + i] = data[2 * k + i];
  return linkFlow(VALUES, SLOPES);
}

function addFlows(out: Float64Array, x: Float64Array, rows: Int32Array, data: Float64Array): void {
  const width = VALUES[7];
  for (let k = 0; k < rows.length; k += 2) {
    const from = rows[k];
    const to = rows[k + 1];
    const thickness = deepThickness(x[from], x[to], data[2 * k + 1], data[2 * k + 2], data[2 * k + 3], width);
    const flow = thickness > 0 ? data[2 * k] * (x[from] - x[to]) * thickness : flowOf(x, rows, data, k);
    out[from] += flow;
    out[to] -= flow;
  }
}

/** Each pair has four entries: its first row by both heads, and then its second. */
function addSlopes(out: Float64Array, slots: Int32Array, x: Float64Array, rows: Int32Array, data: Float64Array): void {
  for (let k = 0; k < rows.length; k += 2) {
    flowOf(x, rows, data, k);
    for (let end = 0; end < 2; end++) {
      const slope = SLOPES[end] + (1 - 2 * end) * data[2 * k] * SLOPES[2];
      out[slots[2 * k + end]] += slope;
      out[slots[2 * k + 2 + end]] -= slope;
    }
  }
}

/** What the term in cells of `unconfinedDarcy` comes to in a map, at order 1. Its `entries` are its Jacobian at the model's tangent. */
export class LinkNetwork implements MatrixPart {
  private rows = new Int32Array(0);
  /** For each pair, its conductance and then its layer. */
  private data = new Float64Array(0);
  private slopes: Entries[] | undefined;
  private readonly hasChanged: () => boolean;

  constructor(
    private readonly model: FlowModel,
    private readonly network: number,
    inputs: Inputs,
  ) {
    this.hasChanged = inputs.watch([integral(CELLS, model.symbols.networks[network].K)]);
  }

  get entries(): readonly Entries[] {
    const { rows, data, model } = this;
    const placesOf = (endOf: (entry: number) => number): Int32Array =>
      new Int32Array(2 * rows.length).map((_, k) => rows[2 * (k >> 2) + endOf(k % 4)]);
    this.slopes ??= [
      {
        rows: placesOf((entry) => entry >> 1),
        columns: placesOf((entry) => entry % 2),
        addTo: (out, slots) => addSlopes(out, slots, model.nonlinear?.point as Float64Array, rows, data),
      },
    ];
    return this.slopes;
  }

  refresh(): void {
    const { model, network } = this;
    if (this.hasChanged()) {
      const pairs = pairsOf(model, model.symbols.networks[network], model.fields().pressures[network]);
      this.rows = Int32Array.from(pairs.flatMap(({ rows }) => rows));
      this.data = Float64Array.from(pairs.flatMap(({ conductance, layer }) => [conductance, ...layer]));
      this.slopes = undefined;
    }
    VALUES[7] = uniformValue(unconfined(model.symbols.saturation).drainage.width);
  }

  addTo(out: Float64Array, x: Float64Array): void {
    this.refresh();
    addFlows(out, x, this.rows, this.data);
  }
}
