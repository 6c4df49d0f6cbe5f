import {
  CELLS,
  type Domain,
  formatPoint,
  integrateEach,
  known,
  lhs,
  ProblemError,
  pointwise,
  replace,
  rhs,
  type Term,
} from "@dualpore/fem";
import {
  addAt,
  addToAll,
  bestOfRanks,
  fillAt,
  holdsAny,
  indicesWhere,
  KINDS,
  type Lists,
  listsByKey,
  mapTerms,
  memo,
  multiples,
  pick,
  sharesOfCells,
  sumOverCells,
  totalOverRanks,
} from "@dualpore/fem/internal";
import {
  connectedPieces,
  fieldAt,
  fromAllRanks,
  locatePoint,
  type Mesh,
  type NodalField,
  ownsCell,
} from "@dualpore/mesh";
import { wallsOf } from "../problem/boundary.ts";
import { NETWORKS } from "../problem/medium.ts";
import type { Process } from "../problem/process.ts";
import type { ProcessTerm } from "./form.ts";
import type { FlowModel } from "./model.ts";
import { inState, ofKind, outflowsOf, summed, tested, uniformState, without } from "./outflows.ts";

/** A connected piece of the mesh in which no term fixes the pressure of these networks, which share one constant. */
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
const IMBALANCE = 1e-6;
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

/** The sets of networks that may float. */
const SETS = [[0], [1], [0, 1]];
/** Beside each network's own outflow, the share of both together that is the round-off of their exchange. */
const CANCELLED = 1e-13;

/**
 * Some terms as the networks alone feel them. If a process's own water can take up whatever comes, as that of a well with a
 * given head can, it is an outside level. Otherwise it only passes water on, and its balance joins that of its network.
 */
export function onNetworks({ symbols, unknowns, linearized }: FlowModel, terms: readonly ProcessTerm[]): ProcessTerm[] {
  const byProcess = new Map<Process, ProcessTerm[]>();
  for (const term of linearized) if (term.process.unknowns) memo(byProcess, term.process, () => []).push(term);
  const joined = [...byProcess].flatMap(([process, own]) => {
    const all = process.unknowns ?? [];
    if (outflowsOf({ symbols, unknowns: all }, lhs(own)).length > 0) return [];
    const { q } = own.some((term) => holdsAny(term, [symbols.macro.q])) ? symbols.macro : symbols.micro;
    return all.flatMap(({ test, isPressure }) => (isPressure ? [[test, q] as const] : []));
  });
  return without(unknowns, replace(terms, joined));
}

/** What the search for floating pieces needs of some terms, whatever their data. */
interface Search {
  readonly count: number;
  readonly pieceOfCell: Int32Array;
  /** For each set, the terms of one kind that give the size of what leaves it. */
  outflowsOn(kind: Domain["kind"]): Term[][];
}

/** Newton's method searches at each step. */
const searches = new WeakMap<readonly ProcessTerm[], Search>();

function searchOf(model: FlowModel, terms: readonly ProcessTerm[]): Search {
  const { mesh, symbols } = model;
  const [bilinear, byKind] = [onNetworks(model, lhs(terms)), new Map<string, Term[][]>()];
  // No term is likely to vanish by chance in this state.
  const states = [Math.PI, Math.E].map((value) => uniformState(mesh.dim, value, [1, value, value ** 2]));
  const outflowsOn = (kind: Domain["kind"]): Term[][] => {
    const own = inState(symbols, ofKind(kind, bilinear), states);
    return SETS.map((set) => mapTerms(summed(mesh, tested(symbols, own, set)), (rate) => pointwise("abs", rate)));
  };
  return { ...connectedPieces(withoutWalls(model)), outflowsOn: (kind) => memo(byKind, kind, () => outflowsOn(kind)) };
}

/** For each set and piece, whether the unknowns have a say in what leaves it. If not, they cannot make it balance. */
function heldSets({ mesh, symbols }: FlowModel, { count, pieceOfCell, outflowsOn }: Search): boolean[][] {
  const held = SETS.map(() => new Array(count).fill(false));
  for (const kind of KINDS.toReversed()) {
    if (
      held
        .slice(0, symbols.hasMicro ? undefined : 1)
        .flat()
        .every(Boolean)
    )
      break;
    const [macro, micro, both] = sharesOfCells(mesh, outflowsOn(kind)).map((shares) => {
      const sums = new Float64Array(count);
      addAt(sums, pieceOfCell, 1, shares);
      totalOverRanks(mesh, sums);
      return sums;
    });
    for (let piece = 0; piece < count; piece++) {
      const apart = macro[piece] + micro[piece];
      const reacts = [macro[piece] !== 0, micro[piece] !== 0, apart !== 0 && !(both[piece] <= CANCELLED * apart)];
      for (const set of SETS.keys()) held[set][piece] ||= reacts[set];
    }
  }
  return held;
}

/** The mesh without the interior facets that no network can cross. */
function withoutWalls({ mesh, problem, symbols }: FlowModel): Mesh {
  const [first, ...others] = symbols.networks.map((_, i) => new Set(wallsOf(problem, NETWORKS[i])));
  if (first.size === 0) return mesh;
  const open = indicesWhere(mesh.interior.count, (facet) => ![first, ...others].every((walls) => walls.has(facet)));
  const [plus, minus] = [mesh.interior.plus, mesh.interior.minus].map(({ cells, embeddings }) => ({
    cells: pick(cells, open),
    embeddings: pick(embeddings, open),
  }));
  return { ...mesh, interior: { count: open.length, plus, minus } };
}

/** The pieces that float under some affine terms, by default all of the linearized model's. Collective on a part. */
export function floatingPieces(model: FlowModel, terms = model.linearized): FloatingPiece[] {
  const { mesh } = model;
  const search = memo(searches, terms, () => searchOf(model, terms));
  const [{ count, pieceOfCell }, held] = [search, heldSets(model, search)];
  const datum = datumPiece(model, pieceOfCell);
  const floating: FloatingPiece[] = [];
  let lists: Lists | undefined;
  for (let piece = 0; piece < count; piece++) {
    const free = SETS.filter((_, set) => !held[set][piece] && (set === 0 || model.symbols.hasMicro));
    for (const networks of free.filter((set) => set.length === free[0].length)) {
      lists ??= listsByKey(count, [pieceOfCell], [multiples(mesh.cellCount)]);
      const cells = lists.members.subarray(lists.starts[piece], lists.starts[piece + 1]);
      floating.push({ cells, alone: count === 1, networks, hasDatum: datum === piece && networks[0] === 0 });
    }
  }
  if (datum !== undefined && !floating.some(({ hasDatum }) => hasDatum)) {
    throw new ProblemError(
      ["datum"],
      "a boundary or a process already fixes the pressure there, so remove one or the other",
    );
  }
  return floating;
}

function describe({ mesh, symbols }: FlowModel, { cells, alone, networks }: FloatingPiece): string {
  const cell = cells[0] ?? -1;
  const at = mesh.cellCentres.slice(cell * mesh.dim, (cell + 1) * mesh.dim);
  const centre = formatPoint(bestOfRanks(mesh, { cell, score: 0, at }).at);
  const place = alone ? "the domain" : `the separate piece of mesh round ${centre}`;
  return networks.length === 2 || !symbols.hasMicro
    ? place
    : `the ${NETWORKS[networks[0]]} network of ${place} (its transfer is zero)`;
}

/** What enters by sources and given velocities, and the same without signs. */
interface Supply {
  readonly net: number;
  readonly gross: number;
}

/** Each piece's supply, by the load's own rules raised by `extra` degrees. */
function pieceSupplies(model: FlowModel, pieces: readonly FloatingPiece[], extra: number): Supply[] {
  const { mesh, symbols } = model;
  const finer = onNetworks(model, rhs(model.linearized)).map((term) => ({
    ...term,
    domain: { ...term.domain, degree: (term.domain.degree ?? 0) + extra },
  }));
  const terms = inState(
    symbols,
    finer,
    NETWORKS.map(() => uniformState(mesh.dim, 0)),
  );
  const flows = NETWORKS.map((_, network) => {
    const net = tested(symbols, terms, [network]);
    return sharesOfCells(mesh, [net, mapTerms(net, (rate) => pointwise("abs", rate))]);
  });
  return pieces.map(({ cells, networks }) => {
    const [net, gross] = [0, 1].map((k) =>
      networks.reduce((sum, i) => sum + sumOverCells(mesh, flows[i][k], cells), 0),
    );
    return { net, gross };
  });
}

function imbalanceError(model: FlowModel, piece: FloatingPiece, { net, gross }: Supply): ProblemError {
  const [inflow, outflow] = [gross + net, gross - net].map((twice) => Number((twice / 2).toPrecision(7)));
  const hasOthers = model.terms.some(({ process }) => model.processes.includes(process));
  const holds = hasOthers ? "no boundary, leak or storage holds the pressure" : "no boundary gives a pressure";
  const limit = net < 0 ? " once the water has fallen below its rivers and drains" : " however high it rises";
  return new ProblemError(
    [NETWORKS[piece.networks[0]], "boundary"],
    `${holds} in ${describe(model, piece)}${model.nonlinear ? limit : ""}, so its inflow must equal its outflow, but ${inflow} enters and ${outflow} leaves`,
  );
}

/**
 * For each network, an even source that removes what little the floating pieces are out of balance, so that it does
 * not gather at the pinned node, and its total. Throws a ProblemError where the imbalance is real.
 */
export function balancingSources(
  model: FlowModel,
  pieces: readonly FloatingPiece[],
): { sources: Float64Array[]; total: number } {
  if (pieces.length === 0) return { sources: [], total: 0 };
  const { mesh } = model;
  const loaded = pieceSupplies(model, pieces, 0);
  let exact: Supply[] | undefined;
  const within = (share: number, { net, gross }: Supply): boolean => Math.abs(net) <= share * gross;
  const [volumes] = integrateEach(mesh, model.symbols.cells, [1]);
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
  return { sources, total: loaded.reduce((sum, { net }) => sum + Math.abs(net), 0) };
}

/** A note on each piece whose constant the user may not know to be free. */
export function floatingWarnings(model: FlowModel, pieces: readonly FloatingPiece[]): string[] {
  const unexpected = pieces.filter(
    ({ hasDatum, alone, networks }) => !hasDatum && (!alone || (networks.length < 2 && model.symbols.hasMicro)),
  );
  const notes = unexpected
    .slice(0, 5)
    .map((piece) => `No boundary gives a pressure in ${describe(model, piece)}, so its mean pressure is set to zero.`);
  return unexpected.length > 5 ? [...notes, `The same holds for ${unexpected.length - 5} more pieces.`] : notes;
}

/** Raises a piece's pressures, in place. */
export function raisePiece(
  { cells, alone, networks }: FloatingPiece,
  pressures: readonly NodalField[],
  rise: number,
): void {
  for (const network of networks) {
    const { cellOffsets, cellNodes, values } = pressures[network];
    if (alone) addToAll(values, rise);
    const nodes = new Set<number>();
    for (const cell of alone ? [] : cells)
      for (let k = cellOffsets[cell]; k < cellOffsets[cell + 1]; k++) nodes.add(cellNodes[k]);
    for (const node of nodes) values[node] += rise;
  }
}

/** Shifts the pressures, in place, to the datum or to mean zero in each floating piece. Returns the largest shift. */
export function applyDatum(
  model: FlowModel,
  pieces: readonly FloatingPiece[],
  pressures: readonly NodalField[],
): number {
  const { mesh, datum } = model.problem;
  const [volumes, ...integrals] = integrateEach(mesh, CELLS, [1, ...pressures.map(known)]);
  const shifts = pieces.map(({ cells, networks, hasDatum }) => {
    const atDatum = hasDatum && datum ? fieldAt(pressures[0], datum.at) : undefined;
    return atDatum && datum
      ? datum.pressure - atDatum[0]
      : -sumOverCells(mesh, integrals[networks[0]], cells) / sumOverCells(mesh, volumes, cells);
  });
  for (const [k, piece] of pieces.entries()) raisePiece(piece, pressures, shifts[k]);
  return shifts.reduce((most, shift) => Math.max(most, Math.abs(shift)), 0);
}
