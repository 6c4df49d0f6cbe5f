import * as z from "zod/mini";
import { AXES } from "../expression/graph.ts";
import { LIMITS } from "../limits.ts";
import { transport } from "./transport.ts";
import {
  about,
  coefficient,
  constant,
  expression,
  filePath,
  formula,
  NOT_NEGATIVE,
  named,
  oneOf,
  optional,
  POSITIVE,
  SPACE_AND_TIME,
  tensorCoefficient,
  wholeNumbers,
} from "./values.ts";

export const SOLVER_KINDS = ["auto", "direct", "iterative", "petsc"] as const;
export const ORDERS = wholeNumbers(1, LIMITS.order);

const point = z.array(constant());
const condition = expression(AXES);
const field = expression(SPACE_AND_TIME);
const scalar = coefficient(SPACE_AND_TIME);
const order = expression(AXES, ORDERS);

const refinement = z.strictObject({
  where: optional("A condition on a cell's centre. Default: every cell.", condition),
  factor: about("The parts that each edge is cut in.", constant(wholeNumbers(2, LIMITS.refineFactor))),
});

const mesh = z
  .strictObject({
    file: optional("A Gmsh mesh, relative to the case file.", filePath),
    box: optional("The lengths of a box that starts at the origin.", z.array(constant(POSITIVE))),
    divisions: optional("The box's cells along each axis.", z.array(constant(wholeNumbers(1, LIMITS.cells)))),
    cell: optional("The box's cells.", z.enum(["interval", "triangle", "quadrilateral", "tetrahedron", "hexahedron"])),
    refine: optional("Steps of local refinement, in order.", z.array(refinement)),
    regions: optional("More regions, each by a condition on a cell's centre.", named(condition)),
    boundaries: optional("More boundaries, each by a condition on a boundary facet's centre.", named(condition)),
  })
  .check(oneOf("file", "box"));

const boundaryCondition = z
  .strictObject({
    pressure: optional("The pressure on this boundary.", field),
    normalVelocity: optional("The outward Darcy velocity on this boundary.", field),
  })
  .check(oneOf("pressure", "normalVelocity"));

const network = z.strictObject({
  permeability: about("A coefficient, or a symmetric matrix of them.", tensorCoefficient(SPACE_AND_TIME)),
  source: optional("Fluid added, per volume and time. Default: 0.", scalar),
  boundary: optional("Conditions by name. `rest` is all that is not named; it is closed.", named(boundaryCondition)),
});

const datum = z.strictObject({
  at: about("A point of the mesh.", point),
  pressure: about("p1 at that point.", constant()),
});

const method = z.strictObject({
  family: optional("Discontinuous or continuous elements. Default: dg.", z.enum(["dg", "cg"])),
  order: optional(
    "A number, an expression of a cell's centre, or one of those for each field. Default: 1.",
    z.union(
      [order, z.strictObject({ u1: order, p1: order, u2: order, p2: order })],
      "a number, an expression or { u1, p1, u2, p2 }",
    ),
  ),
  velocityPenalty: optional("On jumps of the normal velocity. Default: 10.", constant(NOT_NEGATIVE)),
  pressurePenalty: optional("On jumps of the pressure. Default: 1.", constant(NOT_NEGATIVE)),
  hangingNodes: optional(
    "How fine cells meet a coarse one. Default for dg: subfacets.",
    z.enum(["subfacets", "multipliers"]),
  ),
});

const solver = z.strictObject({
  kind: optional("Default: auto, which chooses by size.", z.enum(SOLVER_KINDS)),
  tolerance: optional(
    "On the scaled residual, relative to the scaled load.",
    constant({ words: "between 0 and 1", holds: (value) => value > 0 && value < 1 }),
  ),
  maxIterations: optional("Of the iterative solver.", constant(wholeNumbers(1, 1_000_000))),
  petscOptions: optional("For kind petsc: options as on PETSc's command line.", z.string()),
});

const adapt = z.strictObject({
  steps: about("How many times to refine and solve again.", constant(wholeNumbers(0, LIMITS.adaptSteps))),
  fraction: optional(
    "The share of the cells to refine at each step. Default: 0.2.",
    constant({ words: "above 0 and at most 1", holds: (value) => value > 0 && value <= 1 }),
  ),
});

const exact = z.strictObject({
  p1: z.optional(field),
  p2: z.optional(field),
  u1: z.optional(z.array(field)),
  u2: z.optional(z.array(field)),
});

const line = z.strictObject({
  from: point,
  to: point,
  points: optional(
    "Samples along the line, ends included. Default: 200.",
    constant(wholeNumbers(2, LIMITS.linePoints)),
  ),
});

export const caseSchema = z.strictObject({
  $schema: optional("Where an editor finds this schema.", z.string()),
  title: optional("Heads the report.", z.union([z.string(), z.number()], "text")),
  parameters: optional("Named expressions. Each may use those above it.", named(formula)),
  mesh: about("A Gmsh file or a box.", mesh),
  viscosity: about(
    "The fluid's dynamic viscosity. With transport it may use c.",
    coefficient([...SPACE_AND_TIME, "c"], POSITIVE),
  ),
  transfer: about("The dimensionless transfer coefficient β.", coefficient(SPACE_AND_TIME, NOT_NEGATIVE)),
  bodyForce: optional("Per volume: density times gravity. Default: none.", z.array(scalar)),
  macro: about("The macro-pores (fissures): p1 and u1.", network),
  micro: about("The micro-pores (matrix): p2 and u2.", network),
  datum: optional("Fixes p1 where no boundary gives a pressure. Default: p1 has mean zero.", datum),
  method: optional("The discretization.", method),
  solver: optional("The linear solver.", solver),
  adapt: optional("Refines where the error indicator is largest.", adapt),
  transport: optional("A solute that moves with the flow, in time.", transport),
  exact: optional("An exact solution; the summary then has errors.", exact),
  probes: optional("Points at which to report the fields.", z.array(point)),
  lines: optional("Named segments along which to write and plot the fields.", named(line)),
});

/** A case as a plain object, with the keys of a case file. */
export type Case = z.input<typeof caseSchema>;

/** A valid case, with its expressions compiled. */
export type Spec = z.output<typeof caseSchema>;

/** The JSON Schema of a case file, which gives editors completion and help. */
export function caseJsonSchema(): Record<string, unknown> {
  return { ...z.toJSONSchema(caseSchema, { io: "input", target: "draft-7" }), title: "Dualpore case" };
}
