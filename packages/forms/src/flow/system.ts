import type { Workspace } from "@dualpore/solvers";
import { assembleTogether, FormMatrix } from "../assembly/matrix.ts";
import { assembleVector } from "../assembly/vector.ts";
import { mul } from "../language/operators.ts";
import { coefficient } from "../language/terminals.ts";
import { integral, type Term } from "../language/terms.ts";
import { Unknowns } from "../spaces/field.ts";
import { balancingSources, type FloatingPiece, floatingPieces } from "./floating.ts";
import { flowForm } from "./form.ts";
import type { FlowModel } from "./model.ts";
import { addPins, choosePins, type Pin } from "./pins.ts";
import { requireBalance, stillFloating } from "./replaced.ts";
import { schurTerms } from "./schur.ts";
import { type FlowFields, type FlowForm, type FlowSymbols, flowFields, flowSymbols } from "./symbols.ts";

/** The assembled equations of a flow problem, made regular where a pressure floats. */
export class FlowSystem {
  readonly workspace: Workspace;
  readonly model: FlowModel;
  /** Whether the form is the caller's own. */
  readonly replaced: boolean;
  readonly floating: readonly FloatingPiece[];
  readonly fields: FlowFields;
  readonly symbols: FlowSymbols;
  readonly form: FlowForm;
  readonly matrix: FormMatrix;
  readonly load: Float64Array;
  pins: readonly Pin[] = [];
  /** How often the matrix has been assembled. */
  revision = 0;

  private schurMatrix: FormMatrix | undefined;

  /** `withSchur` assembles the iterative solver's Ŝ in the same passes, which is cheaper than asking for it later. */
  constructor(workspace: Workspace, model: FlowModel, withSchur = false) {
    this.workspace = workspace;
    this.model = model;
    this.replaced = model.method.form !== flowForm;
    const unheld = floatingPieces(model);
    this.fields = flowFields(model);
    this.symbols = flowSymbols(model, this.fields);
    this.form = model.method.form(this.symbols);
    this.load = workspace.vector(this.fields.unknowns.size);
    this.matrix = new FormMatrix(workspace, this.fields.unknowns, this.form.bilinear, undefined, true);
    if (withSchur) this.schurMatrix = this.emptySchur();
    assembleTogether(this.matrices());
    this.floating = this.replaced ? stillFloating(this.matrix, this.fields, unheld) : unheld;
    this.assembleLoad();
    this.pin();
  }

  /** Samples the data again; the coefficients of the matrix only if `matrix`. */
  reassemble({ matrix }: { matrix: boolean }): void {
    this.load.fill(0);
    this.assembleLoad();
    if (!matrix) return;
    for (const each of this.matrices()) each.clear();
    assembleTogether(this.matrices());
    this.pin();
  }

  /** Ŝ, on the pressures alone. */
  schur(): FormMatrix {
    if (!this.schurMatrix) {
      this.schurMatrix = this.emptySchur();
      assembleTogether([this.schurMatrix]);
      addPins(this.schurMatrix, this.pins, 1);
    }
    return this.schurMatrix;
  }

  private emptySchur(): FormMatrix {
    const { fields } = this;
    const pressures = new Unknowns(fields.unknowns.fields.slice(fields.velocities.length));
    return new FormMatrix(this.workspace, pressures, schurTerms(this.symbols, this.form, fields), this.matrix, true);
  }

  private matrices(): FormMatrix[] {
    return this.schurMatrix ? [this.matrix, this.schurMatrix] : [this.matrix];
  }

  private assembleLoad(): void {
    const { cells, networks } = this.symbols;
    const balancing = balancingSources(this.model, this.replaced ? [] : this.floating).map(
      (source: Float64Array, i: number): Term => integral(cells, mul(networks[i].q, coefficient(source))),
    );
    assembleVector(this.fields.unknowns, [...this.form.linear, ...balancing], this.load);
    if (this.replaced) requireBalance(this.load, this.fields, this.floating);
  }

  private pin(): void {
    this.pins = choosePins(this.matrix, this.fields.pressures, this.floating);
    addPins(this.matrix, this.pins, -1);
    if (this.schurMatrix) addPins(this.schurMatrix, this.pins, 1);
    this.revision++;
  }
}
