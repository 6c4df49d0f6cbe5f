import { assembleVector, coefficient, FormMatrix, integral, neg, type Term, Unknowns } from "@dualpore/fem";
import {
  addPairedTerms,
  assembleTogether,
  emptyPairedMatrix,
  mapTerms,
  type PairedPlace,
} from "@dualpore/fem/internal";
import { combine, type PairedMatrix, type Workspace } from "@dualpore/solvers";
import { balancingSources, type FloatingPiece, floatingPieces } from "../model/floating.ts";
import { isLumpedStorage, type ProcessTerm } from "../model/form.ts";
import type { FlowModel } from "../model/model.ts";
import { type NetworkState, uniformState } from "../model/outflows.ts";
import { NETWORKS } from "../problem/medium.ts";
import { type FlowFields, flowFields, inFields } from "./fields.ts";
import type { Fold } from "./folds.ts";
import { FlowNetwork } from "./network.ts";
import { addPins, blockStiffness, choosePins, type Pin, pairedStiffness, pinPaired } from "./pins.ts";
import { relaxationPatches, standInTerms } from "./recipe.ts";
import type { Stale } from "./switching.ts";

/** The equations of a flow problem in its spaces, made regular where a pressure floats. */
export class FlowSystem {
  readonly fields: FlowFields;
  readonly load: Float64Array;
  floating: readonly FloatingPiece[];
  pins: readonly Pin[] = [];
  /** How often a matrix has been assembled. */
  revision = 0;
  /** The share of its first residual at which the next solve may stop, if it has no tolerance of its own. */
  enough = 0;
  /** The wells' levels, for a backend that takes them so. */
  folds: readonly Fold[] = [];
  /** The matrix and Ŝ with the networks side by side, if they are kept so. */
  paired: PairedMatrix | undefined;
  /** The primal family's matrix, if it is kept so. */
  network: FlowNetwork | undefined;

  private readonly bilinear: readonly ProcessTerm[];
  private readonly linear: readonly ProcessTerm[];
  private readonly standIn: readonly Term[];
  /** The matrix in blocks, and Ŝ once that has been asked for. */
  private readonly matrices: FormMatrix[] = [];
  /** What the matrix makes of a pressure that is one everywhere. */
  private ofLevel: { revision: number; load: Float64Array } | undefined;

  constructor(
    readonly workspace: Workspace,
    readonly model: FlowModel,
  ) {
    this.floating = floatingPieces(model);
    this.fields = flowFields(model);
    this.bilinear = inFields(model.symbols, this.fields, model.bilinear);
    this.linear = inFields(model.symbols, this.fields, model.linear);
    this.standIn = model.symbols.primal ? [] : standInTerms(model, this.fields);
    this.load = workspace.vector(this.fields.unknowns.size);
  }

  /** The matrix in blocks, one for each pair of fields. */
  get matrix(): FormMatrix {
    if (this.matrices.length === 0) this.assembleBlocks({ withSchur: false });
    return this.matrices[0];
  }

  /** Ŝ, on the pressures alone. */
  get schur(): FormMatrix {
    if (this.matrices.length < 2) this.assembleBlocks({ withSchur: true });
    return this.matrices[1];
  }

  /** Samples the coefficients into the matrix in blocks. A paired matrix or a network is given up. */
  assembleBlocks({ withSchur }: { withSchur: boolean }): void {
    const { workspace, fields, matrices, bilinear, floating } = this;
    this.paired?.free();
    this.network?.matrix.links.free({ pattern: true });
    this.paired = undefined;
    this.network = undefined;
    matrices[0] ??= new FormMatrix(workspace, fields.unknowns, bilinear, { assemble: false });
    if (withSchur) {
      const pressures = new Unknowns(fields.unknowns.fields.slice(fields.velocities.length));
      // As q is negated, so are the terms.
      const terms = mapTerms([...bilinear, ...this.standIn], neg);
      matrices[1] ??= new FormMatrix(workspace, pressures, terms, { relative: matrices[0], assemble: false });
    }
    assembleTogether(matrices);
    this.pins =
      floating.length > 0 ? choosePins(fields.pressures, blockStiffness(matrices[0], fields.pressures), floating) : [];
    for (const [k, matrix] of matrices.entries()) addPins(matrix, this.pins, k === 0 ? fields.sign : 1);
    this.revision++;
  }

  /** Samples the coefficients into a network, and says whether the terms fit one. */
  assembleNetwork(stale: Stale): boolean {
    const { workspace, fields, floating, model } = this;
    if (model.symbols.order > 1) return false;
    const network = this.network ?? new FlowNetwork(workspace, fields.unknowns, this.bilinear);
    this.network = network;
    if (!network.assemble(stale)) return false;
    const diagonal = network.matrix.diagonal(new Float64Array(floating.length > 0 ? this.load.length : 0));
    this.pins = choosePins(fields.pressures, (lane, node) => diagonal[node * fields.pressures.length + lane], floating);
    for (const { node, component, stiffness } of this.pins)
      network.matrix.leaks[node * fields.pressures.length + component] += stiffness;
    if (this.pins.length > 0) network.matrix.refresh();
    this.revision++;
    return true;
  }

  /** Samples the coefficients into a paired matrix, and says whether the terms fit one. */
  assemblePaired(): boolean {
    const { workspace, fields, floating } = this;
    const { velocities, unknowns } = fields;
    const last = unknowns.mesh.dim;
    this.paired?.clear();
    if (!this.paired) {
      const { starts, enclosed } = relaxationPatches(velocities[0].space);
      this.paired = emptyPairedMatrix(workspace, velocities[0], { side: last + 1, patchStarts: starts, enclosed });
    }
    // A lane is a network. Its lines are the velocity's components, and last the pressure.
    const place: PairedPlace = ({ field, component }) =>
      velocities.includes(field)
        ? { lane: velocities.indexOf(field), line: component }
        : { lane: component, line: last };
    if (!addPairedTerms(this.paired, unknowns, place, this.bilinear, this.standIn)) return false;
    this.pins = floating.length > 0 ? choosePins(fields.pressures, pairedStiffness(this.paired), floating) : [];
    if (floating.length > 0) pinPaired(this.paired, this.pins);
    this.revision++;
    return true;
  }

  /**
   * Samples the sources and boundary values; or with `states`, the residual that those leave. Returns how much water is added to
   * balance the floating pieces.
   */
  assembleLoad(states?: readonly NetworkState[]): number {
    const { model, fields } = this;
    const { cells, macro, micro } = model.symbols;
    const { sources, total } = balancingSources(model, this.floating);
    const balancing = sources.map((rates, i) => integral(cells, [macro, micro][i].q.times(coefficient(rates))));
    const linear = this.linear.filter((term) => !(this.network && isLumpedStorage(term)));
    const terms = states ? inFields(model.symbols, fields, mapTerms(model.terms, neg), states) : linear;
    assembleVector(fields.unknowns, [...terms, ...inFields(model.symbols, fields, balancing)], this.load.fill(0));
    if (!states) this.network?.addStored(this.load);
    return total;
  }

  /** Changes a fresh load so that the unknowns are what must be added to an even pressure. */
  startFrom(level: number): void {
    const { model, fields, workspace, revision } = this;
    if (this.ofLevel?.revision !== revision) {
      const states = NETWORKS.map(() => uniformState(model.mesh.dim, 1));
      const load = this.ofLevel?.load.fill(0) ?? workspace.vector(this.load.length);
      assembleVector(fields.unknowns, inFields(model.symbols, fields, model.bilinear, states), load);
      this.ofLevel = { revision, load };
    }
    combine(workspace, -level, this.ofLevel.load, 1, this.load);
  }
}
