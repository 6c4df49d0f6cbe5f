import { maxOverRanks, type NodalField } from "@dualpore/mesh";
import { orderRange } from "../domains/groups.ts";
import { ProblemError } from "../errors.ts";
import type { Coefficient } from "../language/coefficient.ts";
import { add, type Expression, sub } from "../language/expression.ts";
import { component, grad } from "../language/operators.ts";
import { FINITE, required } from "../language/requirements.ts";
import { coefficient, knownVector } from "../language/terminals.ts";
import { sumOverCells } from "../ranks/sums.ts";
import { integrateEach } from "./integrate.ts";

/** The L2 norm of a field's error and, given its exact gradient, the broken H1 seminorm. That of a vector lists ∂uᵢ/∂xⱼ by rows. */
export function errorNorms(
  field: NodalField,
  exact: readonly Coefficient[],
  exactGradient?: readonly Coefficient[],
): { l2: number; h1?: number } {
  const { mesh } = field;
  const squaredError = (values: readonly Expression[], target: readonly Coefficient[]): Expression => {
    if (target.length !== values.length)
      throw new ProblemError(["exact"], `has ${target.length} components where ${values.length} are needed`);
    const errors = target.map((entry, k) => sub(values[k], required(coefficient(entry), FINITE, ["exact"])));
    return add(...errors.map((error) => error.times(error)));
  };
  const solved = knownVector(field);
  const parts = Array.from({ length: field.components }, (_, c) => component(solved, c));
  const integrands = [squaredError(parts, exact)];
  const partials = parts
    .map(grad)
    .flatMap((slope) => Array.from({ length: mesh.dim }, (_, axis) => component(slope, axis)));
  if (exactGradient) integrands.push(squaredError(partials, exactGradient));
  const degree = 2 * maxOverRanks(mesh, orderRange(field.orders).highest) + 4;
  const [l2, h1] = integrateEach(mesh, { kind: "cells", degree }, integrands).map((squares) =>
    Math.sqrt(sumOverCells(mesh, squares)),
  );
  return exactGradient ? { l2, h1 } : { l2 };
}
