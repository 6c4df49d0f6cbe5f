import {
  addBatches,
  BlockSystem,
  type LocalMatrices,
  type Pattern,
  type Product,
  type Workspace,
} from "@dualpore/solvers";
import type { Expression } from "../language/expression.ts";
import type { Batch, Placed } from "../language/side.ts";
import type { Basis, Monomial } from "../language/tensors.ts";
import { byDomain, integrandsOver, type Term } from "../language/terms.ts";
import type { Field, Unknowns } from "../spaces/field.ts";
import { integrandOn, measured, Sweep } from "./batches.ts";
import { allocateCouplings, bilinear, type FieldCoupling } from "./sparsity.ts";
import { isSymmetric } from "./symmetry.ts";

export function placed({ side, field, derivative }: Basis): Placed {
  return side.functionsOf(field.space, derivative >= 0);
}

/** A uniform coefficient scales a reference matrix; a varying one is summed over the points. */
export function productOf({ math, sides }: Batch, monomial: Monomial, row: number, column: number): Product {
  const { rule } = sides[0];
  const [test, trial] = bilinear(monomial);
  const left = placed(test).functions.table(test.derivative);
  const right = placed(trial).functions.table(trial.derivative);
  const scalar = math.simplify(monomial.coefficient);
  const [factor, weights] = [scalar.factor, math.dataOf(scalar)];
  if (!math.varies(scalar)) return { row, column, factor, weights, table: rule.integral(left, right) };
  return { row, column, factor, weights, left: rule.weighted(left), right };
}

/** The local matrices of one form on a batch. Monomials in fields that are not the matrix's own are left out. */
function localMatrices(batch: Batch, matrix: FormMatrix, integrands: readonly Expression[]): LocalMatrices[] {
  const { fields } = matrix.unknowns;
  const own = integrandOn(batch, integrands).filter((monomial) =>
    bilinear(monomial).every(({ field }) => fields.includes(field)),
  );
  matrix.symmetric &&= isSymmetric(batch, own);
  const locals: (LocalMatrices & { products: Product[] })[] = [];
  for (const monomial of measured(batch, own)) {
    const [test, trial] = bilinear(monomial);
    const coupling = matrix.couplingOf(test.field, trial.field);
    if (!coupling) throw new Error("The form couples fields that it did not when its matrix was laid out");
    const [rows, columns] = [placed(test).nodes, placed(trial).nodes];
    const product = productOf(
      batch,
      monomial,
      test.component - coupling.firstRow,
      coupling.matrix.pattern.lower ? 0 : trial.component - coupling.firstColumn,
    );
    // Links join nothing but a component with itself.
    if (coupling.matrix.pattern.lower && test.component !== trial.component) matrix.symmetric = false;
    const local = locals.find(
      ({ matrix, links }) => matrix === coupling.matrix && links.rows === rows && links.columns === columns,
    );
    if (local) local.products.push(product);
    else
      locals.push({ matrix: coupling.matrix, links: { count: batch.math.count, rows, columns }, products: [product] });
  }
  return locals;
}

/** Assembles some matrices anew, from their terms or from some of them. Terms over one domain share a pass, with its geometry and coefficients. */
export function assembleTogether(
  matrices: readonly FormMatrix[],
  forms: readonly (readonly Term[])[] = matrices.map(({ terms }) => terms),
): void {
  for (const matrix of matrices) matrix.clear();
  const { mesh } = matrices[0].unknowns;
  const fields = [...new Set(matrices.flatMap(({ unknowns }) => unknowns.fields))];
  addBatches((add) => {
    for (const { domain, integrands } of byDomain(forms.flat())) {
      const shares = forms.map((terms) => integrandsOver(domain, terms));
      new Sweep(mesh, domain, integrands, fields).run((batch) =>
        add(matrices.flatMap((matrix, i) => localMatrices(batch, matrix, shares[i]))),
      );
    }
  });
}

interface MatrixOptions {
  readonly relative?: FormMatrix;
  readonly assemble?: boolean;
  /** @internal Makes the links of a `ConductanceMatrix`, from a form in one field. It is then of no other use. */
  readonly asLinks?: boolean;
}

/** The matrix of a bilinear form: one assembler for every cell type, dimension and order. */
export class FormMatrix extends BlockSystem {
  declare readonly couplings: readonly FieldCoupling[];
  readonly unknowns: Unknowns;
  readonly workspace: Workspace;
  readonly terms: readonly Term[];
  /** Whether the terms were symmetric, point by point, when they were last assembled. */
  symmetric = true;
  private readonly patterns: Map<string, Pattern>;
  private isZero = true;

  /** Assembles the matrix. `relative` is one whose sparsity patterns it shares where they fit. */
  constructor(workspace: Workspace, unknowns: Unknowns, terms: readonly Term[], options: MatrixOptions = {}) {
    const { relative, assemble = true, asLinks = false } = options;
    const patterns = new Map(relative?.patterns);
    super(unknowns.size, allocateCouplings(workspace, unknowns, terms, patterns, asLinks));
    this.workspace = workspace;
    this.unknowns = unknowns;
    this.terms = terms;
    this.patterns = patterns;
    if (assemble) this.reassemble();
  }

  /** Assembles again in place, after the form's coefficients or known fields have changed. */
  reassemble(): void {
    assembleTogether([this]);
  }

  /** @internal Makes it ready for an assembly. */
  clear(): void {
    if (!this.isZero) for (const { matrix } of this.couplings) matrix.clear();
    [this.isZero, this.symmetric] = [false, true];
  }

  /** The block that joins two fields, unless the form leaves it zero. */
  couplingOf(testField: Field, trialField: Field): FieldCoupling | undefined {
    return this.couplings.find((c) => c.testField === testField && c.trialField === trialField);
  }
}
