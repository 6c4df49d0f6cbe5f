import { CELLS } from "../domains/domain.ts";
import { type Inputs, inputsOf } from "../language/inputs.ts";
import { Hoisting } from "../language/steady.ts";
import { substitution } from "../language/substitution.ts";
import { stateIn } from "../language/terminals.ts";
import { byDomain, integral, mapTerms, type Term } from "../language/terms.ts";
import { multiples } from "../lists.ts";
import { sumScalarRows } from "../ranks/rows.ts";
import type { Unknowns } from "../spaces/field.ts";
import { rowsOfUnknowns } from "./precomputed.ts";
import { repeatedVector } from "./vector.ts";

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

/** The residual of nonlinear terms, for the many iterations of a run. Collective on a part. */
export class Residual {
  private readonly parts: Part[] = [];
  private readonly hoisting: Hoisting;
  private readonly inState: ReturnType<typeof substitution>;
  private readonly everyRow: Int32Array;
  private readonly room: Float64Array;

  /** The unknowns have their values in `state`. */
  constructor(
    private readonly unknowns: Unknowns,
    readonly state: Float64Array,
    inputs: Inputs,
  ) {
    const values = stateIn(unknowns, state);
    const live = inputsOf(Array.from(values.values(), (value) => integral(CELLS, value)));
    this.hoisting = new Hoisting(inputs, new Set(live.map(({ source }) => source)));
    this.inState = substitution(values);
    this.everyRow = multiples(unknowns.size);
    this.room = new Float64Array(unknowns.size);
  }

  /** Some terms in that state, made quick to evaluate again. */
  known(terms: readonly Term[]): Term[] {
    const own = mapTerms(terms, this.inState);
    return this.unknowns.mesh.cellCount > MOST_CELLS ? own : this.hoisting.of(own);
  }

  /** Adds some terms. Those over one domain are one part. */
  add(terms: readonly Term[]): void {
    const { unknowns } = this;
    for (const { domain, integrands } of byDomain(this.known(terms))) {
      const own = integrands.map((integrand) => integral(domain, integrand));
      this.addPart(repeatedVector(unknowns, domain, integrands), rowsOfUnknowns(unknowns).reachedBy(own));
    }
  }

  /** Adds a part that has a quicker way than its terms. */
  addPart(addTo: Part["addTo"], rows: Int32Array = this.everyRow): void {
    this.parts.push({ addTo, rows });
  }

  /** Takes up the data as they are now. */
  refresh(): void {
    this.hoisting.refresh();
  }

  at(x: Float64Array): RowSums {
    const { unknowns, room } = this;
    const [net, gross] = [0, 1].map(() => new Float64Array(unknowns.size));
    this.state.set(x);
    room.fill(0);
    for (const { rows, addTo } of this.parts) {
      addTo(room);
      for (let k = 0; k < rows.length; k++) {
        const row = rows[k];
        net[row] += room[row];
        gross[row] += Math.abs(room[row]);
        room[row] = 0;
      }
    }
    return { net: sumScalarRows(unknowns, net), gross: sumScalarRows(unknowns, gross) };
  }
}
