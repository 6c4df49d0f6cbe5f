import { addProducts, BlockSystem, type Links, type Pattern, type Product, type Workspace } from "@dualpore/solvers";
import type { Expression } from "../language/expression.ts";
import type { Scalar } from "../language/scalars.ts";
import type { Basis } from "../language/tensors.ts";
import { byDomain, type Term } from "../language/terms.ts";
import { identity, memo } from "../memo.ts";
import type { Field, Unknowns } from "../spaces/field.ts";
import { integrandOn, measured, Sweep } from "./batches.ts";
import type { Batch, Placed } from "./side.ts";
import { allocateCouplings, bilinear, type FieldCoupling } from "./sparsity.ts";

interface LocalMatrices {
  readonly coupling: FieldCoupling;
  readonly links: Links;
  readonly products: Product[];
}

function placed({ side, field, derivative }: Basis): Placed {
  return side.functionsOf(field.space, derivative >= 0);
}

/** A uniform coefficient scales a reference matrix; a varying one is summed over the points. */
function productOf({ math, sides }: Batch, coupling: FieldCoupling, test: Basis, trial: Basis, value: Scalar): Product {
  const { rule } = sides[0];
  const [row, column] = [test.component - coupling.firstRow, trial.component - coupling.firstColumn];
  const left = placed(test).functions.table(test.derivative);
  const right = placed(trial).functions.table(trial.derivative);
  const scalar = math.simplify(value);
  const [factor, weights] = [scalar.factor, math.dataOf(scalar)];
  if (!math.varies(scalar)) return { row, column, factor, weights, table: rule.integral(left, right) };
  return { row, column, factor, weights, left: rule.weighted(left), right };
}

/** The matrix of a bilinear form: one assembler for every cell type, dimension and order. */
export class FormMatrix extends BlockSystem {
  declare readonly couplings: readonly FieldCoupling[];
  readonly unknowns: Unknowns;
  readonly workspace: Workspace;
  private readonly terms: readonly Term[];
  private readonly patterns: Map<string, Pattern>;

  /** Assembles `terms`. Patterns that `relative`, a matrix in the same workspace, already has are shared. */
  constructor(workspace: Workspace, unknowns: Unknowns, terms: readonly Term[], relative?: FormMatrix) {
    const patterns = new Map(relative?.patterns);
    super(unknowns.size, allocateCouplings(workspace, unknowns, terms, patterns));
    this.workspace = workspace;
    this.unknowns = unknowns;
    this.terms = terms;
    this.patterns = patterns;
    this.fill();
  }

  /** Assembles again in place, after the form's coefficients or known fields have changed. */
  reassemble(): void {
    for (const { matrix } of this.couplings) matrix.clear();
    this.fill();
  }

  couplingOf(testField: Field, trialField: Field): FieldCoupling | undefined {
    return this.couplings.find((c: FieldCoupling): boolean => c.testField === testField && c.trialField === trialField);
  }

  private fill(): void {
    const { mesh, fields } = this.unknowns;
    for (const { domain, integrands } of byDomain(this.terms)) {
      new Sweep(mesh, domain, integrands, fields).run((batch: Batch): void => this.addBatch(batch, integrands));
    }
  }

  private addBatch(batch: Batch, integrands: readonly Expression[]): void {
    const locals = new Map<string, LocalMatrices>();
    for (const monomial of measured(batch, integrandOn(batch, integrands))) {
      const [test, trial] = bilinear(monomial);
      const coupling = this.couplingOf(test.field, trial.field);
      if (!coupling) throw new Error("The form couples fields that it did not when its matrix was laid out");
      const [rows, columns] = [placed(test), placed(trial)];
      const local = memo(locals, `${identity(coupling)} ${identity(rows)} ${identity(columns)}`, (): LocalMatrices => {
        return { coupling, links: { count: batch.math.count, rows: rows.nodes, columns: columns.nodes }, products: [] };
      });
      local.products.push(productOf(batch, coupling, test, trial, monomial.coefficient));
    }
    for (const { coupling, links, products } of locals.values()) addProducts(coupling.matrix, links, products);
  }
}
