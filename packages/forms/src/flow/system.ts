import type { PairedMatrix, Workspace } from "@dualpore/solvers";
import { assembleTogether, FormMatrix } from "../assembly/matrix.ts";
import { assembleVector } from "../assembly/vector.ts";
import { mul } from "../language/operators.ts";
import { coefficient } from "../language/terminals.ts";
import { integral } from "../language/terms.ts";
import { Unknowns } from "../spaces/field.ts";
import { balancingSources, type FloatingPiece, floatingPieces } from "./floating.ts";
import { flowForm } from "./form.ts";
import type { FlowModel } from "./model.ts";
import { addPairedTerms, emptyPairedMatrix, pairedStiffness, pinPaired } from "./paired.ts";
import { addPins, blockStiffness, choosePins, type Pin } from "./pins.ts";
import { stillFloating } from "./replaced.ts";
import { liftingTerms, schurTerms } from "./schur.ts";
import { mayPair } from "./size.ts";
import { type FlowFields, type FlowForm, type FlowSymbols, flowFields, flowSymbols } from "./symbols.ts";

/** The equations of a flow problem, made regular where a pressure floats. A matrix is assembled when first asked for. */
export class FlowSystem {
  readonly workspace: Workspace;
  readonly model: FlowModel;
  /** Whether the form is the caller's own. */
  readonly replaced: boolean;
  readonly fields: FlowFields;
  readonly symbols: FlowSymbols;
  readonly form: FlowForm;
  readonly load: Float64Array;
  floating: readonly FloatingPiece[];
  pins: readonly Pin[] = [];
  /** How often a matrix has been assembled. */
  revision = 0;

  private blockMatrix: FormMatrix | undefined;
  private schurMatrix: FormMatrix | undefined;
  private pairedMatrix: PairedMatrix | undefined;

  constructor(workspace: Workspace, model: FlowModel) {
    this.workspace = workspace;
    this.model = model;
    this.replaced = model.method.form !== flowForm;
    this.floating = floatingPieces(model);
    this.fields = flowFields(model, mayPair(model));
    this.symbols = flowSymbols(model, this.fields);
    this.form = model.method.form(this.symbols);
    this.load = workspace.vector(this.fields.unknowns.size);
  }

  get isPaired(): boolean {
    return this.pairedMatrix !== undefined;
  }

  /** The matrix in blocks, one for each pair of fields. */
  get matrix(): FormMatrix {
    return this.blockMatrix ?? this.assembleBlocks({ withSchur: false });
  }

  /** `withSchur` assembles Ŝ in the same passes, which is cheaper than asking for it later. A paired matrix is given up. */
  assembleBlocks({ withSchur }: { withSchur: boolean }): FormMatrix {
    this.pairedMatrix?.free();
    this.pairedMatrix = undefined;
    const matrix = new FormMatrix(this.workspace, this.fields.unknowns, this.form.bilinear, undefined, true);
    this.blockMatrix = matrix;
    if (withSchur) this.schurMatrix = this.emptySchur();
    assembleTogether(this.matrices());
    if (this.replaced) this.floating = stillFloating(matrix, this.fields, this.floating);
    this.pinBlocks();
    return matrix;
  }

  /** The matrix and Ŝ with the networks side by side, in about half the memory. */
  assemblePaired(): PairedMatrix {
    const { fields, form, symbols } = this;
    this.pairedMatrix?.clear();
    this.pairedMatrix ??= emptyPairedMatrix(this.workspace, fields);
    const matrix = this.pairedMatrix;
    addPairedTerms(matrix, fields, form.bilinear, liftingTerms(symbols, fields));
    if (this.floating.length > 0) {
      this.pins = choosePins(fields.pressures, pairedStiffness(matrix), this.floating);
      pinPaired(matrix, this.pins);
    }
    this.revision++;
    return matrix;
  }

  /** Samples the coefficients again. */
  reassemble(): void {
    if (this.pairedMatrix) {
      this.assemblePaired();
      return;
    }
    for (const each of this.matrices()) each.clear();
    assembleTogether(this.matrices());
    this.pinBlocks();
  }

  /** Samples the sources and boundary values. */
  assembleLoad(): void {
    const { cells, networks } = this.symbols;
    const balancing = balancingSources(this.model, this.replaced ? [] : this.floating).map((source, i) =>
      integral(cells, mul(networks[i].q, coefficient(source))),
    );
    assembleVector(this.fields.unknowns, [...this.form.linear, ...balancing], this.load.fill(0));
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

  private pinBlocks(): void {
    const { matrix, fields, floating } = this;
    this.pins =
      floating.length > 0 ? choosePins(fields.pressures, blockStiffness(matrix, fields.pressures), floating) : [];
    addPins(matrix, this.pins, -1);
    if (this.schurMatrix) addPins(this.schurMatrix, this.pins, 1);
    this.revision++;
  }
}
