import {
  add,
  avg,
  cellSize,
  coefficient,
  dot,
  type Expression,
  grad,
  integrate,
  inv,
  jump,
  known,
  mul,
  sub,
  vector,
} from "@dualpore/fem";
import type { FlowSolution } from "@dualpore/porous";
import { smoothSolution } from "app-kit";

function square(value: Expression): Expression {
  return dot(value, value);
}

/** The error in the norm in which the form is coercive, for μ = β = 1. The exact solution has no jumps. */
export function stabilityError({ problem: { mesh }, method, u1, p1, u2, p2 }: FlowSolution): number {
  const exact = smoothSolution(mesh.dim);
  const [velocities, pressures] = [[u1, u2].map(known), [p1, p2].map(known)];
  const h = avg(cellSize);
  const gap = sub(sub(pressures[0], coefficient(exact[0].p)), sub(pressures[1], coefficient(exact[1].p)));
  const inCells = [mul(gap, gap)];
  const onFacets: Expression[] = [];
  for (const [i, { k, u: velocity, gradient }] of exact.entries()) {
    const [u, p] = [velocities[i], pressures[i]];
    inCells.push(
      mul(1 / (2 * k), square(sub(u, vector(velocity.map(coefficient))))),
      mul(k / 2, square(sub(grad(p), vector(gradient.map(coefficient))))),
    );
    onFacets.push(
      mul(method.velocityPenalty / k, h, jump(u), jump(u)),
      mul(method.pressurePenalty * k, inv(h), square(jump(p))),
    );
  }
  return Math.sqrt(
    integrate(mesh, { kind: "cells" }, add(...inCells)) + integrate(mesh, { kind: "interior" }, add(...onFacets)),
  );
}
