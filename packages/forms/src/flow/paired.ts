import {
  type Links,
  type PairedLayout,
  type PairedLocals,
  PairedMatrix,
  type PairedProduct,
  type Workspace,
} from "@dualpore/solvers";
import { integrandOn, measured, Sweep } from "../assembly/batches.ts";
import { placed, productOf } from "../assembly/matrix.ts";
import type { Batch } from "../assembly/side.ts";
import { bilinear } from "../assembly/sparsity.ts";
import type { Expression } from "../language/expression.ts";
import type { Basis } from "../language/tensors.ts";
import { test } from "../language/terminals.ts";
import { byDomain, CELLS, INTERIOR_FACETS, integrandsOver, type Term } from "../language/terms.ts";
import { nodePatches } from "../linear/patches.ts";
import { pick, put } from "../lists.ts";
import type { Space } from "../spaces/space.ts";
import type { Pin, Stiffness } from "./pins.ts";
import type { FlowFields } from "./symbols.ts";

// The flow's matrix with the two networks in the two lanes of a PairedMatrix: a node's velocity, and last its pressure.

/** The nodes of one site; or where cells are flat, of a whole line. */
function patchesOf(space: Space): Pick<PairedLayout, "patchStarts" | "enclosed"> {
  const { starts } = nodePatches(space);
  const { lines, ofSlot } = space.sites;
  if (!lines) return { patchStarts: starts };
  const enclosed = put(new Int32Array(ofSlot.length), space.cellNodes, pick(new Int32Array(lines.enclosed), ofSlot));
  return { patchStarts: pick(starts, lines.starts), enclosed: new Uint8Array(enclosed) };
}

export function emptyPairedMatrix(workspace: Workspace, { velocities: [field] }: FlowFields): PairedMatrix {
  const { space } = field;
  const links = [CELLS, INTERIOR_FACETS].flatMap((domain) =>
    new Sweep(space.mesh, { ...domain, degree: 0 }, [test(field)]).whole().flatMap(({ entities, sides }) => {
      const nodes = sides.map((side) => side.functionsOf(space, false).nodes);
      return nodes.map((rows, i) => {
        return { count: entities.length, rows, columns: nodes[nodes.length - 1 - i] };
      });
    }),
  );
  return new PairedMatrix(workspace, { side: space.mesh.dim + 1, links, ...patchesOf(space) });
}

function pairedLocals(
  batch: Batch,
  { velocities }: FlowFields,
  own: Expression[],
  standIn: Expression[],
): PairedLocals[] {
  const laneOf = ({ field, component }: Basis): number =>
    velocities.includes(field) ? velocities.indexOf(field) : component;
  const lineOf = ({ field, component }: Basis): number => (velocities.includes(field) ? component : batch.mesh.dim);
  const locals: { links: Links; products: PairedProduct[] }[] = [];
  for (const integrands of [own, standIn]) {
    for (const monomial of measured(batch, integrandOn(batch, integrands))) {
      const [row, column] = bilinear(monomial);
      const [rows, columns] = [placed(row).nodes, placed(column).nodes];
      let at = locals.findIndex(({ links }) => links.rows === rows && links.columns === columns);
      if (at < 0) at = locals.push({ links: { count: batch.math.count, rows, columns }, products: [] }) - 1;
      locals[at].products.push({
        lane: laneOf(row),
        part: integrands === standIn ? "standIn" : laneOf(row) === laneOf(column) ? "own" : "cross",
        product: productOf(batch, monomial, lineOf(row), lineOf(column)),
      });
    }
  }
  return locals;
}

/** Adds the form's `terms`, and the `lifting` by which Ŝ differs from their pressure block. */
export function addPairedTerms(
  matrix: PairedMatrix,
  fields: FlowFields,
  terms: readonly Term[],
  lifting: Term[],
): void {
  const { unknowns } = fields;
  matrix.add((add) => {
    for (const { domain, integrands } of byDomain([...terms, ...lifting])) {
      const [own, standIn] = [integrandsOver(domain, terms), integrandsOver(domain, lifting)];
      new Sweep(unknowns.mesh, domain, integrands, unknowns.fields).run((batch) =>
        add(pairedLocals(batch, fields, own, standIn)),
      );
    }
  });
}

export function pairedStiffness(matrix: PairedMatrix): Stiffness {
  const { workspace, size, lastOffset } = matrix;
  const weights = workspace.scope(() => matrix.weights(workspace.vector(size)).slice(lastOffset));
  return (network, node) => 1 / (weights[2 * node + network] * weights[2 * node + network]);
}

export function pinPaired(matrix: PairedMatrix, pins: readonly Pin[]): void {
  const one = Float64Array.of(1);
  const springs = pins.map(({ field, component, node, stiffness }): PairedLocals => {
    const [nodes, last] = [Int32Array.of(node), field.space.mesh.dim];
    const product = { row: last, column: last, factor: -stiffness, weights: one, table: one };
    return { links: { count: 1, rows: nodes, columns: nodes }, products: [{ lane: component, part: "own", product }] };
  });
  matrix.add((add) => add(springs));
}
