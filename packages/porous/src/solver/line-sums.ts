import { AT_VERTICES } from "@dualpore/fem";
import { Functional, type Inputs, MassMatrix, memo, type Residual, sumOf } from "@dualpore/fem/internal";
import type { Workspace } from "@dualpore/solvers";
import { blend } from "@dualpore/solvers/internal";
import type { ProcessTerm } from "../model/form.ts";
import type { FlowModel } from "../model/model.ts";
import { outflowsOf } from "../model/outflows.ts";
import type { Storage } from "../model/storage.ts";
import type { BudgetLine } from "../postprocess/budget.ts";

/** What each line of a budget takes, net and gross, made quick for a model that is solved again and again. Collective on a part. */
export class LineSums {
  private readonly functionals = new Map<BudgetLine, Functional>();
  private readonly masses = new Map<BudgetLine, MassMatrix>();
  private readonly compiled = new Map<BudgetLine, () => readonly number[]>();
  private room: readonly Float64Array[] | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly model: FlowModel,
    private readonly inputs: Inputs,
  ) {}

  linear(line: BudgetLine, x: Float64Array): readonly number[] {
    const fields = this.model.fields();
    const made = (): Functional => new Functional(fields.all, fields.bind(line.terms), this.inputs);
    return memo(this.functionals, line, made).netAndGross(x);
  }

  /** The `residual` must have taken up the data as they are now. */
  nonlinear(line: BudgetLine, residual: Residual, x: Float64Array): readonly number[] {
    residual.moveTo(x);
    return memo(this.compiled, line, () => residual.functional(this.model.fields().bind(line.terms)))();
  }

  /** Of linear storage, since the pressures were as `before`. With `netOnly`, the gross may be left zero. */
  stored(line: BudgetLine, before: Float64Array, x: Float64Array, netOnly: boolean): readonly number[] {
    const { workspace, model, inputs } = this;
    const [fields, { mass, inverseLength }] = [model.fields(), (model.storage as Storage).rate];
    const own = (): ProcessTerm[] => mass.filter((term) => term.isMass && term.process === line.terms[0].process);
    this.room ??= [before.slice(), before.slice()];
    const [rise, atNodes] = this.room;
    blend(rise, inverseLength, fields.pressuresIn(x), -inverseLength, before);
    // Lumped storage is quicker to sum node by node.
    if (netOnly && !model.mesh.part && model.symbols.storageCells.degree === AT_VERTICES) {
      const lumped = (): MassMatrix => new MassMatrix(workspace, fields.ofPressures, fields.bind(own()), inputs);
      memo(this.masses, line, lumped).apply(rise, atNodes);
      return [fields.sign * sumOf(atNodes), 0];
    }
    const made = (): Functional => new Functional(fields.ofPressures, fields.bind(outflowsOf(model, own())), inputs);
    return memo(this.functionals, line, made).netAndGross(rise);
  }
}
