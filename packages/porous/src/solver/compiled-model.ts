import { lhs } from "@dualpore/fem";
import { CompiledJacobian, holdsAny, type Inputs, Residual } from "@dualpore/fem/internal";
import type { Workspace } from "@dualpore/solvers";
import { flowForm, type ProcessTerm } from "../model/form.ts";
import type { FlowModel } from "../model/model.ts";
import { LinkNetwork } from "./link-network.ts";

/** Whether a term is a network's flow, and that is a sum over the mesh's edges. */
function isOnEdges({ symbols, method, processes, problem }: FlowModel, { process, domain }: ProcessTerm): boolean {
  const { primal, order } = symbols;
  const hasLinks = typeof problem.waterTable === "object" && primal && order === 1 && method.form === flowForm;
  return hasLinks && process.name === "Darcy flow" && !processes.includes(process) && domain.kind === "cells";
}

/** The terms of a model in which most are nonlinear, made quick to evaluate again and again. */
export class CompiledModel {
  /** What is stored is a part of its own, as it may all but cancel the others. */
  readonly residual: Residual;
  private readonly links: readonly LinkNetwork[];

  constructor(
    private readonly model: FlowModel,
    private readonly inputs: Inputs,
  ) {
    const fields = model.fields();
    const residual = new Residual(fields.all, new Float64Array(fields.all.size), inputs);
    const others = model.terms.filter((term) => !isOnEdges(model, term));
    for (const wanted of [true, false])
      residual.add(fields.bind(others.filter(({ isStored = false }) => isStored === wanted)));
    this.links = model.symbols.networks.flatMap(({ q }, network) =>
      model.terms.some((term) => isOnEdges(model, term) && holdsAny(term, [q]))
        ? new LinkNetwork(model, network, inputs)
        : [],
    );
    for (const links of this.links) residual.addPart((out) => links.addTo(out, residual.state));
    this.residual = residual;
  }

  /** The Jacobian at the model's tangent, if the flow is a sum over edges and the other terms can be compiled. */
  jacobian(workspace: Workspace): CompiledJacobian | undefined {
    const { model, inputs, links } = this;
    if (links.length === 0) return undefined;
    const [fields, others] = [model.fields(), model.linearized.filter((term) => !isOnEdges(model, term))];
    return CompiledJacobian.of(workspace, fields.all, fields.bind(lhs(others)), inputs, links);
  }
}
