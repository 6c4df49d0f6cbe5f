import { connectedPieces, fieldAt, fromAllRanks, locatePoint, type NodalField, ownsCell } from "@dualpore/mesh";
import { integrateEach } from "../assembly/integrate.ts";
import { bestOfRanks, sumOverCells } from "../distributed/sums.ts";
import { formatPoint, ProblemError } from "../errors.ts";
import type { Expression } from "../language/expression.ts";
import { pointwise } from "../language/operators.ts";
import { known } from "../language/terminals.ts";
import { CELLS, type Domain } from "../language/terms.ts";
import { addToAll, fillAt, type Lists, listsByKey, multiples } from "../lists.ts";
import { NETWORKS } from "./medium.ts";
import type { FlowModel } from "./model.ts";

/** A connected piece of the mesh in which no boundary fixes the pressure of these networks, which share one constant. */
export interface FloatingPiece {
  /** On a part of a mesh, those that this rank holds, which may be none. */
  readonly cells: Int32Array;
  /** Whether it is the mesh's only piece. */
  readonly alone: boolean;
  readonly networks: readonly number[];
  /** Whether the case's datum lies in this piece and fixes its constant. */
  readonly hasDatum: boolean;
}

/** Relative to the gross flow, the imbalance that quadrature and rounded data may explain. */
export const IMBALANCE = 1e-6;
/** Up to this imbalance the load's rule may be at fault, as with narrow wells, so a rule of more degrees decides. */
const QUADRATURE_ERROR = 1e-3;
const FINER_RULE = 14;

function datumPiece({ mesh, problem: { datum } }: FlowModel, pieceOfCell: Int32Array): number | undefined {
  if (!datum) return undefined;
  if (!Number.isFinite(datum.pressure)) throw new ProblemError(["datum", "pressure"], "must be finite");
  const found = datum.at.length === mesh.dim ? locatePoint(mesh, datum.at) : undefined;
  const [piece] = fromAllRanks(mesh, found && ownsCell(mesh, found.cell) ? [pieceOfCell[found.cell]] : []).flat();
  if (piece === undefined)
    throw new ProblemError(["datum", "at"], `${formatPoint(datum.at)} is not a point of this ${mesh.dim}D mesh`);
  return piece;
}

export function floatingPieces(model: FlowModel): FloatingPiece[] {
  const { mesh } = model;
  const { count, pieceOfCell } = connectedPieces(mesh);
  const fixed = NETWORKS.map((_, network) => {
    const flags: Uint8Array = new Uint8Array(count);
    for (const { given, facets } of model.boundaries[network]) {
      if (given === "pressure") for (const facet of facets) flags[pieceOfCell[mesh.boundary.cells[facet]]] = 1;
    }
    return fromAllRanks(mesh, flags).reduce((all, more) => all.map((flag, i) => flag | more[i]));
  });
  const datum = datumPiece(model, pieceOfCell);
  const floating: FloatingPiece[] = [];
  let exchange: Float64Array | undefined;
  let lists: Lists | undefined;
  for (let piece = 0; piece < count; piece++) {
    if (fixed[0][piece] && fixed[1][piece]) continue;
    lists ??= listsByKey(count, [pieceOfCell], [multiples(mesh.cellCount)]);
    const cells = lists.members.subarray(lists.starts[piece], lists.starts[piece + 1]);
    exchange ??= integrateEach(mesh, model.cells, [model.exchange])[0];
    const free = [0, 1].filter((network) => !fixed[network][piece]);
    const sets =
      sumOverCells(mesh, exchange, cells) === 0 ? free.map((network) => [network]) : free.length === 2 ? [free] : [];
    for (const networks of sets)
      floating.push({ cells, alone: count === 1, networks, hasDatum: datum === piece && networks[0] === 0 });
  }
  if (datum !== undefined && !floating.some(({ hasDatum }) => hasDatum)) {
    throw new ProblemError(["datum"], "a boundary already fixes the pressure there, so remove one or the other");
  }
  return floating;
}

function describe({ mesh }: FlowModel, { cells, alone, networks }: FloatingPiece): string {
  const cell = cells[0] ?? -1;
  const at = mesh.cellCentres.slice(cell * mesh.dim, (cell + 1) * mesh.dim);
  const centre = formatPoint(bestOfRanks(mesh, { cell, score: 0, at }).at);
  const place = alone ? "the domain" : `the separate piece of mesh round ${centre}`;
  return networks.length === 2 ? place : `the ${NETWORKS[networks[0]]} network of ${place} (its transfer is zero)`;
}

/** What enters by sources and given velocities, and the same without signs. */
interface Supply<T> {
  readonly net: T;
  readonly gross: T;
}

/** A network's supply in each cell, by the load's own rules raised by `extra` degrees. */
function supplies(model: FlowModel, network: number, extra: number): Supply<Float64Array> {
  const { mesh } = model;
  const over = (domain: Domain, value: Expression): Float64Array[] =>
    integrateEach(mesh, { ...domain, degree: (domain.degree ?? 0) + extra }, [value, pointwise("abs", value)]);
  const [net, gross] = over(model.sourceCells, model.networks[network].f);
  for (const part of model.boundaries[network]) {
    if (part.given === "pressure") continue;
    const [out, either] = over(model.on(part, "data"), part.value);
    for (const facet of part.facets) {
      net[mesh.boundary.cells[facet]] -= out[facet];
      gross[mesh.boundary.cells[facet]] += either[facet];
    }
  }
  return { net, gross };
}

function pieceSupplies(model: FlowModel, pieces: readonly FloatingPiece[], extra: number): Supply<number>[] {
  const flows = NETWORKS.map((_, network) => supplies(model, network, extra));
  return pieces.map(({ cells, networks }) => {
    const total = (kind: "net" | "gross"): number =>
      networks.reduce((sum, i) => sum + sumOverCells(model.mesh, flows[i][kind], cells), 0);
    return { net: total("net"), gross: total("gross") };
  });
}

function imbalanceError(model: FlowModel, piece: FloatingPiece, { net, gross }: Supply<number>): ProblemError {
  const [inflow, outflow] = [gross + net, gross - net].map((twice) => Number((twice / 2).toPrecision(7)));
  return new ProblemError(
    [NETWORKS[piece.networks[0]], "boundary"],
    `no boundary gives a pressure in ${describe(model, piece)}, so its inflow must equal its outflow, but ${inflow} enters and ${outflow} leaves`,
  );
}

/**
 * For each network, an even source that removes what little the floating pieces are out of balance, so that it does
 * not gather at the pinned node. Throws a ProblemError where the imbalance is real.
 */
export function balancingSources(model: FlowModel, pieces: readonly FloatingPiece[]): Float64Array[] {
  if (pieces.length === 0) return [];
  const { mesh } = model;
  const loaded = pieceSupplies(model, pieces, 0);
  let exact: Supply<number>[] | undefined;
  const within = (share: number, { net, gross }: Supply<number>): boolean => Math.abs(net) <= share * gross;
  const [volumes] = integrateEach(mesh, model.cells, [1]);
  const sources = NETWORKS.map(() => new Float64Array(mesh.cellCount));
  for (const [i, piece] of pieces.entries()) {
    if (!within(QUADRATURE_ERROR, loaded[i])) throw imbalanceError(model, piece, loaded[i]);
    if (!within(IMBALANCE, loaded[i])) {
      exact ??= pieceSupplies(model, pieces, FINER_RULE);
      if (!within(IMBALANCE, exact[i])) throw imbalanceError(model, piece, exact[i]);
    }
    const rate = -loaded[i].net / sumOverCells(mesh, volumes, piece.cells);
    fillAt(sources[piece.networks[0]], piece.cells, rate);
  }
  return sources;
}

/** A note on each piece whose constant the user may not know to be free. */
export function floatingWarnings(model: FlowModel, pieces: readonly FloatingPiece[]): string[] {
  const unexpected = pieces.filter(({ hasDatum, alone, networks }) => !hasDatum && (!alone || networks.length < 2));
  const notes = unexpected
    .slice(0, 5)
    .map((piece) => `No boundary gives a pressure in ${describe(model, piece)}, so its mean pressure is set to zero.`);
  return unexpected.length > 5 ? [...notes, `The same holds for ${unexpected.length - 5} more pieces.`] : notes;
}

/** Shifts the pressures, in place, to the datum or to mean zero in each floating piece. */
export function applyDatum(model: FlowModel, pieces: readonly FloatingPiece[], pressures: readonly NodalField[]): void {
  if (pieces.length === 0) return;
  const { mesh, datum } = model.problem;
  const [volumes, ...integrals] = integrateEach(mesh, CELLS, [1, ...pressures.map(known)]);
  const shifted = pressures.map(({ values }) => new Uint8Array(values.length));
  for (const { cells, alone, networks, hasDatum } of pieces) {
    const atDatum = hasDatum && datum ? fieldAt(pressures[0], datum.at) : undefined;
    const shift =
      atDatum && datum
        ? datum.pressure - atDatum[0]
        : -sumOverCells(mesh, integrals[networks[0]], cells) / sumOverCells(mesh, volumes, cells);
    for (const network of networks) {
      const { cellOffsets, cellNodes, values } = pressures[network];
      if (alone) addToAll(values, shift);
      for (const cell of alone ? [] : cells) {
        for (let k = cellOffsets[cell]; k < cellOffsets[cell + 1]; k++) {
          if (!shifted[network][cellNodes[k]]) values[cellNodes[k]] += shift;
          shifted[network][cellNodes[k]] = 1;
        }
      }
    }
  }
}
