import { type Inputs, Residual } from "@dualpore/fem/internal";
import type { FlowModel } from "../model/model.ts";

/** The residual of all a model's terms. What is stored is a part of its own, as it may all but cancel the others. */
export function residualOf(model: FlowModel, inputs: Inputs): Residual {
  const fields = model.fields();
  const residual = new Residual(fields.all, new Float64Array(fields.all.size), inputs);
  for (const wanted of [true, false])
    residual.add(fields.bind(model.terms.filter(({ isStored = false }) => isStored === wanted)));
  return residual;
}
