import { blend } from "@dualpore/solvers/internal";
import { type Expression, mul, splitFactors } from "../language/expression.ts";
import { type Inputs, inputsOf, uniformValue } from "../language/inputs.ts";
import type { Term } from "../language/terms.ts";
import { identity, memo } from "../memo.ts";
import { withRules } from "./batches.ts";
import { assembleTogether, type FormMatrix } from "./matrix.ts";
import { isParameter } from "./precomputed.ts";

/** Each part takes as much memory as the matrix. */
const MOST_PARTS = 6;

interface Part {
  readonly terms: Term[];
  readonly factor: Expression;
  hasChanged?(): boolean;
  /** Those of each coupling. */
  values: Float64Array[];
  symmetric: boolean;
}

/**
 * A matrix as a sum of parts, each times its parameters, that are assembled again only when their own data change. So a new
 * length of step costs no assembly, and a drain that switches costs only its own.
 */
export class PrecomputedMatrix {
  private readonly parts: readonly Part[];

  constructor(
    private readonly matrix: FormMatrix,
    inputs: Inputs,
  ) {
    const parts = new Map<string, Part>();
    // A default rule depends on all the terms over a domain.
    for (const term of withRules(matrix.unknowns.mesh, matrix.terms)) {
      const { factors, rest } = splitFactors(term.integrand, isParameter);
      const own = { ...term, integrand: rest };
      const readsFields = inputsOf([own]).some(({ state }) => typeof state?.() === "object");
      const empty = (): Part => ({ terms: [], factor: mul(1, ...factors), values: [], symmetric: true });
      memo(parts, `${factors.map(identity)} ${readsFields}`, empty).terms.push(own);
    }
    const few = parts.size <= MOST_PARTS ? [...parts.values()] : [];
    this.parts = few.map((part) => ({ ...part, hasChanged: inputs.watch(part.terms) }));
  }

  /** Brings the matrix up to date. */
  assemble(): void {
    const { matrix, parts } = this;
    if (parts.length === 0) {
      matrix.reassemble();
      return;
    }
    const all = matrix.couplings.map((coupling) => coupling.matrix.values);
    for (const part of parts.filter(({ hasChanged }) => hasChanged?.())) {
      assembleTogether([matrix], [part.terms]);
      [part.values, part.symmetric] = [all.map((values) => values.slice()), matrix.symmetric];
    }
    matrix.clear();
    for (const { factor, values } of parts) {
      const scale = uniformValue(factor);
      for (const [k, sum] of all.entries()) blend(sum, 1, sum, scale, values[k]);
    }
    matrix.symmetric = parts.every(({ symmetric }) => symmetric);
  }
}
