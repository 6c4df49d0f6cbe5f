import { maxOverRanks, type NodalField } from "@dualpore/mesh";
import { orderRange } from "../domains/groups.ts";
import { ProblemError } from "../errors.ts";
import type { Coefficient } from "../language/coefficient.ts";
import { dot, type Expression, sub } from "../language/expression.ts";
import { grad, vector } from "../language/operators.ts";
import { FINITE, required } from "../language/requirements.ts";
import { coefficient, known, knownVector } from "../language/terminals.ts";
import { sumOverCells } from "../ranks/sums.ts";
import { integrateEach } from "./integrate.ts";

/** The L2 norm of a field's error and, given a scalar's exact gradient, the broken H1 seminorm. */
export function errorNorms(
  field: NodalField,
  exact: readonly Coefficient[],
  exactGradient?: readonly Coefficient[],
): { l2: number; h1?: number } {
  const { mesh } = field;
  const squaredError = (value: Expression, size: number, target: readonly Coefficient[]): Expression => {
    if (target.length !== size)
      throw new ProblemError(["exact"], `has ${target.length} components where ${size} are needed`);
    const error = sub(value, vector(target.map((entry) => required(coefficient(entry), FINITE, ["exact"]))));
    return dot(error, error);
  };
  const integrands = [squaredError(knownVector(field), field.components, exact)];
  if (exactGradient) integrands.push(squaredError(grad(known(field)), mesh.dim, exactGradient));
  const degree = 2 * maxOverRanks(mesh, orderRange(field.orders).highest) + 4;
  const [l2, h1] = integrateEach(mesh, { kind: "cells", degree }, integrands).map((squares) =>
    Math.sqrt(sumOverCells(mesh, squares)),
  );
  return exactGradient ? { l2, h1 } : { l2 };
}
