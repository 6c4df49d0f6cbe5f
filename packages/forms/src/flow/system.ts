import type { Workspace } from "@dualpore/solvers";
import { FormMatrix } from "../assembly/matrix.ts";
import { assembleVector } from "../assembly/vector.ts";
import { mul } from "../language/operators.ts";
import { coefficient } from "../language/terminals.ts";
import { integral, type Term } from "../language/terms.ts";
import { balancingSources, type FloatingPiece, floatingPieces } from "./floating.ts";
import type { FlowModel } from "./model.ts";
import { addPins, choosePins, type Pin } from "./pins.ts";
import { type FlowFields, type FlowForm, type FlowSymbols, flowFields, flowSymbols } from "./symbols.ts";

/** The assembled equations of a flow problem, made regular where a pressure floats. */
export class FlowSystem {
  readonly workspace: Workspace;
  readonly model: FlowModel;
  readonly floating: readonly FloatingPiece[];
  readonly fields: FlowFields;
  readonly symbols: FlowSymbols;
  readonly form: FlowForm;
  readonly matrix: FormMatrix;
  readonly load: Float64Array;
  pins: readonly Pin[] = [];
  /** How often the matrix has been assembled. */
  revision = 0;

  constructor(workspace: Workspace, model: FlowModel) {
    this.workspace = workspace;
    this.model = model;
    this.floating = floatingPieces(model);
    this.fields = flowFields(model);
    this.symbols = flowSymbols(model, this.fields);
    this.form = model.method.form(this.symbols);
    this.load = workspace.vector(this.fields.unknowns.size);
    this.assembleLoad();
    this.matrix = new FormMatrix(workspace, this.fields.unknowns, this.form.bilinear);
    this.pin();
  }

  /** Samples the data again; the coefficients of the matrix only if `matrix`. */
  reassemble({ matrix }: { matrix: boolean }): void {
    this.load.fill(0);
    this.assembleLoad();
    if (!matrix) return;
    this.matrix.reassemble();
    this.pin();
  }

  private assembleLoad(): void {
    const { cells, networks } = this.symbols;
    const balancing = balancingSources(this.model, this.floating).map(
      (source: Float64Array, i: number): Term => integral(cells, mul(networks[i].q, coefficient(source))),
    );
    assembleVector(this.fields.unknowns, [...this.form.linear, ...balancing], this.load);
  }

  private pin(): void {
    this.pins = choosePins(this.matrix, this.fields.pressures, this.floating);
    addPins(this.matrix, this.pins, -1);
    this.revision++;
  }
}
