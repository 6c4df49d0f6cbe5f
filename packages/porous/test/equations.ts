import { Workspace } from "@dualpore/solvers";
import { directJacobian } from "../src/discretizations/block-jacobian.ts";
import { flowModel } from "../src/discretizations/index.ts";
import { equationsOf } from "../src/solver/jacobians.ts";

export const systemOf = (problem, method = {}, room = {}, options = {}) =>
  equationsOf(new Workspace(room), flowModel(problem, method), options);

/** The assembled matrix in blocks. */
export function matrixOf(equations) {
  const jacobian = directJacobian(equations);
  jacobian.assemble([]);
  return jacobian.matrix;
}
