import { fewCellsOf, sharesOfCells, sumShares } from "../assembly/integrate.ts";
import { PrecomputedVector, type Rows, rowsOfUnknowns } from "../assembly/precomputed.ts";
import { repeatedVector } from "../assembly/vector.ts";
import { CELLS } from "../domains/domain.ts";
import { holdsUnknowns, type Inputs, inputsOf } from "../language/inputs.ts";
import { Hoisting } from "../language/steady.ts";
import { substitution } from "../language/substitution.ts";
import { stateIn } from "../language/terminals.ts";
import { byDomain, integral, mapTerms, namingMistakes, type Term } from "../language/terms.ts";
import { multiples } from "../lists.ts";
import { sumScalarRows } from "../ranks/rows.ts";
import type { Unknowns } from "../spaces/field.ts";
import { type Compilation, CompiledTerm, type Entries } from "./term.ts";

/** The value of some terms in each row, and the same with each part taken as positive. */
export interface RowSums {
  readonly net: Float64Array;
  readonly gross: Float64Array;
}

/** Beyond so many cells, the parts of a form that seldom change take too much memory to be kept. */
const MOST_CELLS = 200_000;

/** Adds a part of a residual to a vector, in some rows. */
interface Part {
  readonly rows: Int32Array;
  addTo(out: Float64Array): void;
}

function addEntries(terms: readonly { readonly entries: readonly Entries[] }[], out: Float64Array): void {
  for (const { entries } of terms) for (const { addTo, rows } of entries) addTo(out, rows);
}

function moveRows(rows: Int32Array, from: Float64Array, net: Float64Array, gross: Float64Array): void {
  for (let k = 0; k < rows.length; k++) {
    const row = rows[k];
    net[row] += from[row];
    gross[row] += Math.abs(from[row]);
    from[row] = 0;
  }
}

/** The residual of nonlinear terms, for the many iterations of a run. Collective on a part. */
export class Residual {
  private readonly parts: Part[] = [];
  private readonly compilation: Compilation;
  private readonly watched: { refresh(): unknown }[] = [];
  private readonly rows: Rows;
  private readonly hoisting: Hoisting;
  private readonly inState: ReturnType<typeof substitution>;
  private readonly everyRow: Int32Array;
  private readonly room: Float64Array;
  private readonly sums: RowSums;

  /** The unknowns have their values in `state`. */
  constructor(
    private readonly unknowns: Unknowns,
    readonly state: Float64Array,
    inputs: Inputs,
  ) {
    const values = stateIn(unknowns, state);
    const live = inputsOf(Array.from(values.values(), (value) => integral(CELLS, value)));
    const sources = new Set(live.map(({ source }) => source));
    this.compilation = { unknowns, inputs, clock: { unknowns: 0, data: 0 }, state: sources };
    this.hoisting = new Hoisting(inputs, sources);
    this.inState = substitution(values);
    this.rows = rowsOfUnknowns(unknowns);
    this.everyRow = multiples(unknowns.size);
    this.room = new Float64Array(unknowns.size);
    this.sums = { net: this.room.slice(), gross: this.room.slice() };
  }

  /** Adds some terms. Those over one domain are one part. */
  add(terms: readonly Term[]): void {
    const { unknowns } = this;
    for (const { domain, integrands } of byDomain(terms)) {
      const own = integrands.map((integrand) => integral(domain, integrand));
      const [compiled, others] = this.prepare(own.filter(holdsUnknowns), true);
      const loads = own.filter((term) => !holdsUnknowns(term));
      const load = new PrecomputedVector(this.rows, loads, this.compilation.inputs);
      this.watched.push(load);
      const rest = others.map(({ integrand }) => integrand);
      const addRest = rest.length > 0 ? repeatedVector(unknowns, domain, rest) : undefined;
      const addTo = (out: Float64Array): void => {
        addEntries(compiled, out);
        load.addTo(out);
        addRest?.(out);
      };
      this.addPart(addTo, this.rows.reachedBy(own));
    }
  }

  /** Adds a part that has a quicker way than its terms. */
  addPart(addTo: Part["addTo"], rows: Int32Array = this.everyRow): void {
    this.parts.push({ addTo, rows });
  }

  /** Gives what some terms without test functions come to in the state, and that with each cell's share taken as positive. */
  functional(terms: readonly Term[]): () => [net: number, gross: number] {
    const { mesh } = this.unknowns;
    // Merged points may lie in the cells of several ranks.
    const [[compiled, others], cells] = [this.prepare(terms, !mesh.part), fewCellsOf(mesh, terms)];
    return () =>
      sumShares(mesh, cells, (shares) => {
        addEntries(compiled, shares);
        if (others.length > 0) namingMistakes(others, (some) => sharesOfCells(mesh, [some], [shares]));
      });
  }

  /** Takes up the data as they are now. */
  refresh(): void {
    const { clock } = this.compilation;
    clock.data = ++clock.unknowns;
    this.hoisting.refresh();
    for (const each of this.watched) each.refresh();
  }

  moveTo(x: Float64Array): void {
    this.state.set(x);
    this.compilation.clock.unknowns++;
  }

  /** The sums last until the next call. */
  at(x: Float64Array): RowSums {
    const { unknowns, room, sums } = this;
    this.moveTo(x);
    for (const vector of [room, sums.net, sums.gross]) vector.fill(0);
    for (const { rows, addTo } of this.parts) {
      addTo(room);
      moveRows(rows, room, sums.net, sums.gross);
    }
    return { net: sumScalarRows(unknowns, sums.net), gross: sumScalarRows(unknowns, sums.gross) };
  }

  /** Some terms in the state, made quick to evaluate again: those that are compiled, and the others. */
  private prepare(terms: readonly Term[], mayCompile: boolean): [CompiledTerm[], Term[]] {
    const own = mapTerms(terms, this.inState);
    if (this.unknowns.mesh.cellCount > MOST_CELLS) return [[], own];
    const tried = own.map((term) => (mayCompile ? CompiledTerm.of(this.compilation, term) : undefined));
    const compiled = tried.flatMap((term) => term ?? []);
    this.watched.push(...compiled);
    return [compiled, this.hoisting.of(own.filter((_, k) => !tried[k]))];
  }
}
