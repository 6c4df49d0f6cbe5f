import { holdsAny, type Inputs, Residual } from "@dualpore/fem/internal";
import { flowForm, type ProcessTerm } from "../model/form.ts";
import type { FlowModel } from "../model/model.ts";
import { LinkNetwork } from "./link-network.ts";

/** For each network whose flow is a sum over the mesh's edges, the term that says so. */
function termsOnEdges({ symbols, method, processes, terms, problem }: FlowModel): ProcessTerm[] {
  const { primal, order, networks } = symbols;
  if (!(typeof problem.waterTable === "object" && primal && order === 1 && method.form === flowForm)) return [];
  const own = terms.filter(
    ({ process, domain }) => process.name === "Darcy flow" && !processes.includes(process) && domain.kind === "cells",
  );
  return networks.flatMap(({ q }) => own.filter((term) => holdsAny(term, [q])));
}

/** The residual of all a model's terms. What is stored is a part of its own, as it may all but cancel the others. */
export function residualOf(model: FlowModel, inputs: Inputs): Residual {
  const [fields, onEdges] = [model.fields(), termsOnEdges(model)];
  const residual = new Residual(fields.all, new Float64Array(fields.all.size), inputs);
  const others = model.terms.filter((term) => !onEdges.includes(term));
  for (const wanted of [true, false])
    residual.add(fields.bind(others.filter(({ isStored = false }) => isStored === wanted)));
  for (const network of onEdges.keys()) {
    const links = new LinkNetwork(model, network, inputs);
    residual.addPart((out) => links.addTo(out, residual.state));
  }
  return residual;
}
