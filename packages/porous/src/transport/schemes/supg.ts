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
import { Ghosts, HeldSolver, memo, type NodalData, Nodes, setNodes, sharesOfCells } from "@dualpore/fem/internal";
import { type NodalField, ownsCell } from "@dualpore/mesh";
import { type ClusterSolvers, Workspace } from "@dualpore/solvers";
import { blend } from "@dualpore/solvers/internal";
import { FIELD_NAMES } from "../../problem/method.ts";
import type { FlowSolution } from "../../problem/problem.ts";
import type { Ledger, Line } from "../ledger.ts";
import {
  atTime,
  givenValue,
  heldParts,
  negativePart,
  positivePart,
  type SoluteLayer,
  type SolutePart,
  STEP_INSET,
  type TransportModel,
} from "../model.ts";
import { type FlowPiece, rateTimes, type Sink, waterOf } from "../water.ts";
import type { Scheme } from "./scheme.ts";

/** A flow that crosses less of a cell than this in a step is round-off, and has no direction to stabilize. */
const STILL = 1e-6;

/** The equations for one flow problem, whose velocities are read anew at each assembly. */
interface System {
  readonly flow: FlowSolution;
  readonly cells: Domain;
  /** With the rule of the flow's sources, so that a small one has as much solute as water. */
  readonly sourceCells: Domain;
  readonly pieces: readonly FlowPiece[];
  readonly sinks: readonly Sink[];
  /** v + τ u·∇v. */
  readonly weight: Expression;
  readonly terms: readonly Term[];
  solver?: { readonly matrix: FormMatrix; readonly direct: DirectSolver | HeldSolver };
}

/** The solute that is given to enter through the boundary. */
function entering({ part, outward }: FlowPiece, time: number): Expression {
  const value = givenValue(part, time);
  return part.given === "flux" ? neg(value) : negativePart(outward).times(value);
}

/** The paper's scheme: continuous order 1, backward Euler, the advective form, and SUPG with τ = h / (2|u|). */
export class SupgScheme implements Scheme {
  readonly values: Float64Array;
  readonly fields: readonly NodalField[];
  private readonly field: NodalField;
  private readonly layer: SoluteLayer;
  readonly capacities: Float64Array;
  readonly ghosts: Ghosts;
  readonly bounds = new Float64Array(2);
  private readonly unknown: Field;
  readonly unknowns: Unknowns;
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
    const { mesh } = model;
    [this.layer] = model.layers;
    const { capacity: porosity, initialData } = this.layer;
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
    [this.values, this.fields] = [this.field.values, [this.field]];
    this.capacities = assembleVector(this.unknowns, [integral(CELLS, mul(porosity, test(this.unknown)))]);
    [this.areas] = integrateEach(mesh, { kind: "boundary" }, [1]);
    this.held = heldParts(this.layer, space);
    for (const [, nodes] of this.held)
      nodes.forEach(0, (_, node, facet) => memo(this.heldNodes, node, () => []).push(facet));
    for (const { index } of space.ties) this.heldNodes.delete(index);
    this.setNodes([{ nodes: new Nodes(space), value: initialData, path: ["transport", "initial"] }]);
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
    const { layer, field, unknowns } = this;
    const { cells, sourceCells, weight, pieces, sinks } = this.system;
    // Equal steps differ in their last digits, which must not cost a factorization.
    const step = Number((to - from).toPrecision(9));
    this.stale ||= step !== this.step;
    this.step = step;
    const { matrix, direct } = this.factored();
    const v = test(this.unknown);
    const time = to - STEP_INSET * step;
    const load = assembleVector(unknowns, [
      integral(cells, mul(layer.capacity, this.perStep, known(field), weight)),
      integral(sourceCells, layer.source(time).times(weight)),
      ...sinks.map((sink) => this.supplied(sink, time, weight)),
      ...pieces
        .filter(({ part }) => part.given === "flux" || part.given === "inflow")
        .map((piece) => integral(piece.domain, entering(piece, time).times(v))),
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
    const { capacity: porosity, diffusivity } = this.layer;
    const { flux, sinks, layers, returned } = waterOf(this.model, flow);
    const { macro, micro } = flow.problem;
    if (returned.size > 0 || macro.walls?.length || micro.walls?.length)
      throw new ProblemError(
        ["transport", "scheme"],
        "supg has no walls, and no wells that both take and give water; use conservative",
      );
    const [c, v] = [trial(this.unknown), test(this.unknown)];
    // The paper takes the velocity itself, whose divergence misses much of a small source of water.
    const u = flow.method.variant === "paper" ? add(...flux.networks.map((network) => network.u)) : layers[0].inCells;
    const least = mul(STILL, cellSize, porosity, this.perStep);
    const speed = pointwise("sqrt", add(dot(u, u), mul(least, least)));
    const weight = add(v, mul(1 / 2, cellSize, inv(speed), dot(u, grad(v))));
    const residual = add(mul(porosity, this.perStep, c), dot(u, grad(c)));
    const [{ pieces }] = layers;
    // The advective form's natural condition is on the diffusive flux; these terms make it one on the total flux.
    const inflows = pieces.flatMap(({ part, domain, outward }) =>
      part.given === "concentration"
        ? []
        : [integral(domain, mul(part.given === "flux" ? neg(outward) : negativePart(outward), c, v))],
    );
    const inCells = add(mul(residual, weight), mul(diffusivity, dot(grad(c), grad(v))));
    const cells = { ...CELLS, degree: Math.max(flux.cells.degree ?? 0, 6) };
    const dilution = sinks.map(({ domain, brought }) => integral(domain, rateTimes(domain, brought, c.times(weight))));
    return {
      flow,
      cells,
      sourceCells: flux.sourceCells,
      pieces,
      sinks,
      weight,
      terms: [integral(cells, inCells), ...dilution, ...inflows],
    };
  }

  /** The solute that comes with a process's water, times a function. */
  private supplied({ domain, brought, concentration }: Sink, time: number, times: Expression | number): Term {
    return integral(domain, concentration ? rateTimes(domain, brought, concentration(time).times(times)) : 0);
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
    const { sourceCells, pieces, sinks } = this.system;
    const c = known(this.field);
    for (const piece of pieces) {
      const { part, domain, outward } = piece;
      const carried = part.given === "flux" ? mul(0, c) : mul(positivePart(outward), c);
      const flux = part.given === "concentration" ? mul(outward, c) : carried.minus(entering(piece, time));
      blend(ledger.outflow, 1, ledger.outflow, step, integrateEach(model.mesh, domain, [flux])[0]);
    }
    for (const [k, facets] of [...this.heldNodes.values()].entries()) {
      const area = facets.reduce((sum, facet) => sum + areas[facet], 0);
      for (const facet of facets) ledger.outflow[facet] += (step * multipliers[k] * areas[facet]) / area;
    }
    const book = (account: Line["account"], name: string, term: Term): void => {
      const [shares] = sharesOfCells(model.mesh, [[term]]);
      const amount = shares.reduce((sum, share, cell) => (ownsCell(model.mesh, cell) ? sum + share : sum), 0);
      if (amount !== 0) ledger.add({ account, name, layer: 0 }, step * amount);
    };
    book("supplied", "source", integral(sourceCells, this.layer.source(time)));
    for (const sink of sinks) {
      book("supplied", sink.name, this.supplied(sink, time, 1));
      book("withdrawn", sink.name, integral(sink.domain, rateTimes(sink.domain, sink.taken, c)));
    }
  }
}
