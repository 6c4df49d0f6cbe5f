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

/** For each pair of nodes: their two rows; and their conductance for a unit thickness, the bottom at each, and the thickness between. */
interface Pairs {
  readonly rows: Int32Array;
  readonly data: Float64Array;
}

/** Links that agree in all but the size of their conductance carry as much as one with the sum of those. */
function pairsOf(model: FlowModel, { K }: NetworkSymbols, { field, component }: PressureSlot): Pairs {
  const { mesh, symbols } = model;
  const { layer } = unconfined(symbols.saturation);
  const [{ bottoms, thicknesses }, edges] = [layer, edgesOf(layer, mesh.dim)];
  const ofCorners = scalarField(sharedSpace(mesh, 1, { continuous: false }));
  const [first, { cellNodes, nodeCount }] = [model.fields().all.offsetOf(field) + component, field.space];
  const most = edges.length * cellNodes.length;
  const [rows, data] = [new Int32Array(2 * most), new Float64Array(4 * most)];
  // The pairs that begin at one node are a linked list.
  const [latest, earlier] = [new Int32Array(nodeCount).fill(-1), new Int32Array(most)];
  let count = 0;
  const addLink = (a: number, b: number, conductance: number): void => {
    const row = first + cellNodes[b] * field.components;
    const thickness = (thicknesses[a] + thicknesses[b]) / 2;
    for (let k = latest[cellNodes[a]]; k >= 0; k = earlier[k]) {
      const isAlike = data[4 * k + 1] === bottoms[a] && data[4 * k + 2] === bottoms[b] && data[4 * k + 3] === thickness;
      if (!(isAlike && rows[2 * k + 1] === row && data[4 * k] * conductance > 0)) continue;
      data[4 * k] += conductance;
      return;
    }
    rows.set([first + cellNodes[a] * field.components, row], 2 * count);
    data.set([conductance, bottoms[a], bottoms[b], thickness], 4 * count);
    earlier[count] = latest[cellNodes[a]];
    latest[cellNodes[a]] = count++;
  };
  for (const edge of edges) {
    const term = integral({ ...CELLS, degree: AT_VERTICES }, test(ofCorners).times(conductanceOf(edge, K)));
    const [shares, [from, to]] = [assembleVector(new Unknowns([ofCorners]), [term]), edge.corners];
    for (let corner = 0; corner < cellNodes.length; corner++) {
      const conductance = shares[ofCorners.space.cellNodes[corner]];
      if (conductance === 0) continue;
      if (cellNodes[from[corner]] < cellNodes[to[corner]]) addLink(from[corner], to[corner], conductance);
      else addLink(to[corner], from[corner], conductance);
    }
  }
  return { rows: rows.slice(0, 2 * count), data: data.slice(0, 4 * count) };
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
  private pairs!: Pairs;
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
    const [{ rows, data }, { model }] = [this.pairs, this];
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
      this.pairs = pairsOf(model, model.symbols.networks[network], model.fields().pressures[network]);
      this.slopes = undefined;
    }
    VALUES[7] = uniformValue(unconfined(model.symbols.saturation).drainage.width);
  }

  addTo(out: Float64Array, x: Float64Array): void {
    this.refresh();
    addFlows(out, x, this.pairs.rows, this.pairs.data);
  }
}
