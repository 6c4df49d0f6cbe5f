import {
  add,
  assembleVector,
  CELLS,
  cellSize,
  coefficient,
  createSpace,
  DirectSolver,
  type Domain,
  dot,
  type Expression,
  type Field,
  FormMatrix,
  grad,
  integral,
  integrateEach,
  inv,
  known,
  mul,
  neg,
  ProblemError,
  pointwise,
  scalarField,
  type Term,
  test,
  trial,
  Unknowns,
} from "@dualpore/fem";
import { Ghosts, HeldSolver, memo, type NodalData, Nodes, setNodes, sumOverCells } from "@dualpore/fem/internal";
import type { NodalField } from "@dualpore/mesh";
import { type ClusterSolvers, Workspace } from "@dualpore/solvers";
import { blend } from "@dualpore/solvers/internal";
import { conservedFlux } from "../fluxes/flux.ts";
import { sharesOfCells } from "../model/outflows.ts";
import { FIELD_NAMES } from "../problem/method.ts";
import type { FlowSolution } from "../problem/problem.ts";
import {
  atTime,
  type FlowPiece,
  flowPieces,
  givenValue,
  heldParts,
  negativePart,
  positivePart,
  type Sink,
  type SolutePart,
  STEP_INSET,
  sinksOf,
  type TransportModel,
} from "./model.ts";
import type { Ledger, Scheme } from "./problem.ts";

/** A flow that crosses less of a cell than this in a step is round-off, and has no direction to stabilize. */
const STILL = 1e-6;

/** The equations for one flow problem, whose velocities are read anew at each assembly. */
interface System {
  readonly flow: FlowSolution;
  readonly cells: Domain;
  readonly pieces: readonly FlowPiece[];
  readonly sinks: readonly Sink[];
  /** v + τ u·∇v. */
  readonly weight: Expression;
  readonly terms: readonly Term[];
  solver?: { readonly matrix: FormMatrix; readonly direct: DirectSolver | HeldSolver };
}

/** The paper's scheme: continuous order 1, backward Euler, the advective form, and SUPG with τ = h / (2|u|). */
export class SupgScheme implements Scheme {
  readonly field: NodalField;
  readonly capacities: Float64Array;
  readonly ghosts: Ghosts;
  readonly bounds = new Float64Array(2);
  private readonly unknown: Field;
  private readonly unknowns: Unknowns;
  private readonly held: readonly [SolutePart, Nodes][];
  /** The nodes at which c is given, with the boundary facets round each. */
  private readonly heldNodes = new Map<number, number[]>();
  private readonly areas: Float64Array;
  private readonly perStep = coefficient({
    sample: (_, out) => void out.fill(1 / this.step),
  });
  private step = 0;
  private stale = true;
  private system!: System;

  constructor(
    private readonly model: TransportModel,
    private readonly cluster?: ClusterSolvers,
  ) {
    const { mesh, porosity, problem } = model;
    const space = createSpace(mesh, 1, { continuous: true });
    if (mesh.part && !cluster) throw new RangeError("On a part of a mesh, supg needs the option cluster");
    if (mesh.part && space.ties.length > 0) {
      throw new ProblemError(
        ["transport", "scheme"],
        "supg with hanging nodes cannot be solved with PETSc; use conservative",
      );
    }
    this.ghosts = Ghosts.ofSpace(space);
    const { orders, cellOffsets, cellNodes, nodeCount } = space;
    this.unknown = scalarField(space);
    this.unknowns = new Unknowns([this.unknown]);
    this.field = { mesh, components: 1, orders, cellOffsets, cellNodes, values: new Float64Array(nodeCount) };
    this.capacities = assembleVector(this.unknowns, [integral(CELLS, mul(porosity, test(this.unknown)))]);
    [this.areas] = integrateEach(mesh, { kind: "boundary" }, [1]);
    this.held = heldParts(model, space);
    for (const [, nodes] of this.held)
      nodes.forEach(0, (_, node, facet) => memo(this.heldNodes, node, () => []).push(facet));
    for (const { index } of space.ties) this.heldNodes.delete(index);
    this.setNodes([{ nodes: new Nodes(space), value: problem.initial ?? 0, path: ["transport", "initial"] }]);
  }

  setFlow(flow: FlowSolution): void {
    this.stale = true;
    const last = this.system?.flow;
    if (last?.problem === flow.problem && last.method === flow.method) {
      for (const name of FIELD_NAMES) last[name].values.set(flow[name].values);
      return;
    }
    const [u1, p1, u2, p2] = FIELD_NAMES.map((name) => ({ ...flow[name], values: flow[name].values.slice() }));
    this.system = this.systemOf({ ...flow, u1, p1, u2, p2 });
  }

  advance(from: number, to: number, ledger: Ledger): number {
    const { model, field, unknowns } = this;
    const { cells, weight, pieces } = this.system;
    // Equal steps differ in their last digits, which must not cost a factorization.
    const step = Number((to - from).toPrecision(9));
    this.stale ||= step !== this.step;
    this.step = step;
    const { matrix, direct } = this.factored();
    const v = test(this.unknown);
    const time = to - STEP_INSET * step;
    const load = assembleVector(unknowns, [
      integral(cells, mul(add(mul(model.porosity, this.perStep, known(field)), model.source(time)), weight)),
      ...pieces
        .filter(({ part }) => part.given === "flux")
        .map(({ part, domain }) => integral(domain, neg(mul(givenValue(part, time), v)))),
    ]);
    this.setNodes(this.held.map(([{ data, path }, nodes]) => ({ nodes, value: atTime(data, time), path })));
    const product = new Float64Array(load.length);
    matrix.apply(field.values, product);
    blend(load, 1, load, -1, product);
    const { solution, multipliers } = direct.solve(load);
    blend(field.values, 1, field.values, 1, solution);
    this.book(time, multipliers, ledger);
    return 1;
  }

  private systemOf(flow: FlowSolution): System {
    const { porosity, diffusivity } = this.model;
    const flux = conservedFlux(flow);
    const [c, v] = [trial(this.unknown), test(this.unknown)];
    const u = add(flux.networks[0].u, flux.networks[1].u);
    const least = mul(STILL, cellSize, porosity, this.perStep);
    const speed = pointwise("sqrt", add(dot(u, u), mul(least, least)));
    const weight = add(v, mul(1 / 2, cellSize, inv(speed), dot(u, grad(v))));
    const residual = add(mul(porosity, this.perStep, c), dot(u, grad(c)));
    const pieces = flowPieces(this.model, flux);
    // The advective form's natural condition is on the diffusive flux; these terms make it one on the total flux.
    const inflows = pieces.flatMap(({ part, domain, outward }) =>
      part.given === "concentration"
        ? []
        : [integral(domain, mul(part.given === "flux" ? neg(outward) : negativePart(outward), c, v))],
    );
    const inCells = add(mul(residual, weight), mul(diffusivity, dot(grad(c), grad(v))));
    const cells = { ...CELLS, degree: Math.max(flux.cells.degree ?? 0, 6) };
    const sinks = sinksOf(flux).map((sink) => ({ ...sink, domain: { ...sink.domain, degree: cells.degree } }));
    const dilution = sinks.map(({ domain, brought }) => integral(domain, brought(c.times(weight))));
    return { flow, cells, pieces, sinks, weight, terms: [integral(cells, inCells), ...dilution, ...inflows] };
  }

  private factored(): NonNullable<System["solver"]> {
    const { system } = this;
    if (!system.solver) {
      const matrix = new FormMatrix(new Workspace(), this.unknowns, system.terms);
      const constraints = Array.from(this.heldNodes.keys(), (node) => ({ indices: [node], weights: [1] }));
      const direct =
        this.cluster && this.model.mesh.part
          ? new HeldSolver(matrix, [...this.heldNodes.keys()], this.cluster, "solute_")
          : new DirectSolver(matrix, { constraints, symmetric: false });
      system.solver = { matrix, direct };
    } else if (this.stale) {
      system.solver.matrix.reassemble();
      system.solver.direct.refactor();
    }
    this.stale = false;
    return system.solver;
  }

  private setNodes(data: readonly NodalData[]): void {
    setNodes(this.unknown.space, data, this.field.values);
    this.ghosts.update(this.field.values);
  }

  /** Where c is given, a node's multiplier is the diffusive flux out through the facets round it. */
  private book(time: number, multipliers: Float64Array, ledger: Ledger): void {
    const { step, areas, model } = this;
    const { cells, pieces, sinks } = this.system;
    const c = known(this.field);
    for (const { part, domain, outward } of pieces) {
      const carrying = part.given === "free" ? positivePart(outward) : outward;
      const flux = part.given === "flux" ? givenValue(part, time) : mul(carrying, c);
      blend(ledger.outflow, 1, ledger.outflow, step, integrateEach(model.mesh, domain, [flux])[0]);
    }
    for (const [k, facets] of [...this.heldNodes.values()].entries()) {
      const area = facets.reduce((sum, facet) => sum + areas[facet], 0);
      for (const facet of facets) ledger.outflow[facet] += (step * multipliers[k] * areas[facet]) / area;
    }
    const [supplied, withdrawn] = sharesOfCells(model.mesh, [
      [integral(cells, model.source(time))],
      sinks.map(({ domain, taken }) => integral(domain, taken(c))),
    ]);
    ledger.supplied += step * sumOverCells(model.mesh, supplied);
    ledger.withdrawn += step * sumOverCells(model.mesh, withdrawn);
  }
}
