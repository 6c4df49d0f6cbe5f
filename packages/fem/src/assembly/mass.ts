import type { LinearOperator, Workspace } from "@dualpore/solvers";
import type { Inputs } from "../language/inputs.ts";
import type { Term } from "../language/terms.ts";
import { zeros } from "../lists.ts";
import type { Unknowns } from "../spaces/field.ts";
import { FormMatrix } from "./matrix.ts";
import { assembleDiagonal } from "./vector.ts";

/** The matrix of a bilinear form, kept as a diagonal if its rule lumps it. It is assembled again when its data change. */
export class MassMatrix implements LinearOperator {
  private readonly hasChanged: () => boolean;
  private diagonal: Float64Array | undefined;
  private matrix: FormMatrix | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly unknowns: Unknowns,
    private readonly terms: readonly Term[],
    inputs: Inputs,
  ) {
    this.hasChanged = inputs.watch(terms);
  }

  apply(x: Float64Array, y: Float64Array): void {
    if (this.hasChanged()) this.assemble();
    const { diagonal } = this;
    if (diagonal) for (let i = 0; i < diagonal.length; i++) y[i] = diagonal[i] * x[i];
    else this.matrix?.apply(x, y);
  }

  private assemble(): void {
    const { workspace, unknowns, terms } = this;
    this.diagonal = zeros(unknowns.size);
    if (assembleDiagonal(unknowns, terms, this.diagonal)) return;
    this.diagonal = undefined;
    this.matrix ??= new FormMatrix(workspace, unknowns, terms, { assemble: false });
    this.matrix.reassemble();
  }
}
