import {
  add,
  assembleVector,
  CELLS,
  cellSize,
  createSpace,
  type Expression,
  FormMatrix,
  grad,
  integral,
  integrateEach,
  known,
  mul,
  neg,
  ProblemError,
  parameter,
  pointwise,
  type Space,
  scalarField,
  type Term,
  Unknowns,
} from "@dualpore/fem";
import {
  directSolver,
  Ghosts,
  HeldSolver,
  integrateTerms,
  mapTerms,
  memo,
  Nodes,
  setNodes,
  sharesOfCells,
} from "@dualpore/fem/internal";
import { type NodalField, ownsCell } from "@dualpore/mesh";
import { type ClusterSolvers, type LinearSolver, Workspace } from "@dualpore/solvers";
import { blend } from "@dualpore/solvers/internal";
import { FIELD_NAMES } from "../../problem/method.ts";
import type { FlowSolution } from "../../problem/problem.ts";
import { type BookedTerms, inCells, SoluteEquation } from "../equation.ts";
import type { Ledger } from "../ledger.ts";
import { atTime, type SolutePart, stepInset, type TransportModel } from "../model.ts";
import { type Water, waterOf } from "../water.ts";
import { type ReactionSolve, Reactions } from "./reactions.ts";
import type { Scheme } from "./scheme.ts";

/** A flow that crosses less of a cell than this in a step is round-off, and has no direction to stabilize. */
const STILL = 1e-6;

/** The equations for one flow problem, whose velocities are read anew at each assembly. */
interface System {
  readonly flow: FlowSolution;
  /** The water without the parts of the boundary at which c is given. */
  readonly water: Water;
  /** Tests terms with v + τ u·∇v in place of v. */
  weighted(terms: readonly Term[]): Term[];
  /** The linear terms of a step, and the load of the c from which it starts. */
  readonly terms: readonly Term[];
  readonly stored: readonly Term[];
  /** What the water carries out through the boundary. */
  readonly carried: readonly Term[];
  assembled?: { readonly matrix: FormMatrix; readonly solver: LinearSolver; readonly react?: ReactionSolve };
}

/** Streamline upwind Petrov–Galerkin: continuous order 1, backward Euler, the advective form, and τ = h / (2|u|). */
export class SupgScheme implements Scheme {
  readonly values: Float64Array;
  readonly equation: SoluteEquation;
  readonly reactions: Reactions | undefined;
  readonly capacities: Float64Array;
  readonly ghosts: Ghosts;
  readonly bounds = new Float64Array(2);
  private readonly space: Space;
  private readonly present: Expression;
  private readonly held: readonly [SolutePart, Nodes][];
  /** The nodes at which c is given, with the boundary facets round each. */
  private readonly heldNodes = new Map<number, number[]>();
  private readonly areas: Float64Array;
  private step = 0;
  private isStale = true;
  private system!: System;

  constructor(
    private readonly model: TransportModel,
    private readonly cluster?: ClusterSolvers,
  ) {
    const { mesh, layers } = model;
    const space = createSpace(mesh, 1, { continuous: true });
    if (mesh.part && !cluster) throw new RangeError("On a part of a mesh, supg needs the option cluster");
    if (mesh.part && space.ties.length > 0)
      throw new ProblemError(
        ["transport", "scheme"],
        "supg with hanging nodes cannot be solved with PETSc; use conservative",
      );
    this.space = space;
    this.ghosts = Ghosts.ofSpace(space);
    this.equation = new SoluteEquation(model, new Unknowns([scalarField(space)]));
    const { unknowns, symbols } = this.equation;
    this.values = new Float64Array(space.nodeCount);
    this.present = known(this.equation.fieldsOf(this.values)[0]);
    this.capacities = assembleVector(unknowns, [integral(CELLS, symbols.macro.capacity.times(symbols.macro.v))]);
    this.reactions = model.processes.length > 0 ? new Reactions(this.equation) : undefined;
    [this.areas] = integrateEach(mesh, { kind: "boundary" }, [1]);
    this.held = layers[0].held.map((part) => [part, new Nodes(space, part.domain)]);
    for (const [, nodes] of this.held)
      nodes.forEach(0, (_, node, facet) => memo(this.heldNodes, node, () => []).push(facet));
    for (const { index } of space.ties) this.heldNodes.delete(index);
    setNodes(
      space,
      [{ nodes: new Nodes(space), value: layers[0].initialData, path: ["transport", "initial"] }],
      this.values,
    );
    this.ghosts.update(this.values);
  }

  setFlow(flow: FlowSolution): void {
    this.isStale = true;
    const last = this.system?.flow;
    if (last?.problem === flow.problem && last.method === flow.method) {
      for (const name of FIELD_NAMES) last[name].values.set(flow[name].values);
      for (const [name, { values }] of Object.entries(flow.fields ?? {})) last.fields?.[name].values.set(values);
      Object.assign(last.scalars ?? {}, flow.scalars);
      return;
    }
    const copy = (field: NodalField): NodalField => ({ ...field, values: field.values.slice() });
    const [u1, p1, u2, p2] = FIELD_NAMES.map((name) => copy(flow[name]));
    const fields = Object.fromEntries(Object.entries(flow.fields ?? {}).map(([name, field]) => [name, copy(field)]));
    this.system = this.systemOf({ ...flow, u1, p1, u2, p2, fields, scalars: { ...flow.scalars } });
  }

  advance(from: number, to: number, ledger: Ledger): number {
    const { equation, values, reactions } = this;
    const { water, weighted, stored } = this.system;
    // Equal steps differ in their last digits, which must not cost a factorization.
    const step = Number((to - from).toPrecision(9));
    this.isStale ||= step !== this.step;
    this.step = step;
    const time = to - stepInset(from, to);
    equation.time = time;
    const { matrix, solver, react } = this.assembled();
    const [supplied, inflow] = [equation.supplied(water, time), equation.inflow(water, time)];
    const load = assembleVector(equation.unknowns, [
      ...stored,
      ...weighted(supplied.flatMap(({ terms }) => terms)),
      ...inflow,
    ]);
    setNodes(
      this.space,
      this.held.map(([{ data, path }, nodes]) => ({ nodes, value: atTime(data, time), path })),
      values,
    );
    this.ghosts.update(values);
    const [residual, change] = [0, 1].map(() => new Float64Array(values.length));
    const linearResidual = (): Float64Array => {
      matrix.apply(values, residual);
      blend(residual, 1, residual, -1, load);
      return residual;
    };
    if (react) react(values, load);
    else solver.solve(linearResidual(), change);
    blend(values, 1, values, -1, change);
    const reacted = reactions?.processes ?? [];
    assembleVector(equation.unknowns, weighted(reacted.flatMap(({ terms }) => terms)), linearResidual());
    this.bookOutflow(inflow, residual, ledger);
    const decayed = reacted.map(({ name, terms }) => ({ account: "decayed" as const, name, layer: 0, terms }));
    this.book([...supplied, ...equation.withdrawn(water.sinks), ...decayed], ledger);
    return 1;
  }

  private systemOf(flow: FlowSolution): System {
    const { equation, model } = this;
    const whole = waterOf(model, flow);
    const { flux, layers, returned } = whole;
    const { macro, micro } = flow.problem;
    if (returned.size > 0 || macro.walls?.length || micro.walls?.length)
      throw new ProblemError(
        ["transport", "scheme"],
        "supg has no walls, and no wells that both take and give water; use conservative",
      );
    const { c, v, capacity } = equation.symbols.macro;
    // The paper takes the velocity itself, whose divergence misses much of a small source of water.
    const u = flow.method.variant === "paper" ? add(...flux.networks.map((network) => network.u)) : layers[0].inCells;
    const held = layers[0].pieces.filter(({ part }) => part.given === "concentration");
    const pieces = layers[0].pieces.filter((piece) => !held.includes(piece));
    const water = { ...whole, layers: [{ ...layers[0], inCells: u, pieces }] };
    const perStep = parameter(() => 1 / this.step);
    const least = mul(STILL, cellSize, capacity, perStep);
    const speed = pointwise("sqrt", u.dot(u).plus(least.times(least)));
    const weight = v.plus(mul(1 / 2, cellSize, u.dot(grad(v))).over(speed));
    const weighted = (terms: readonly Term[]): Term[] => equation.substitute(terms, () => ({ v: weight }));
    const cells = { ...CELLS, degree: Math.max(flux.cells.degree ?? 0, 6) };
    // Continuous functions have no jumps, so of the fluxes only the terms in cells remain.
    const overCells = (terms: readonly Term[]): Term[] => inCells(terms).map((term) => ({ ...term, domain: cells }));
    const mass = overCells(weighted(mapTerms(equation.mass, (term) => term.times(perStep))));
    const advection = equation.advection(water);
    // Integration by parts turns −c u·∇v into v u·∇c, and leaves the dilution by the water that enters.
    const advective = mapTerms(
      equation.substitute(overCells(advection), () => ({ c: weight, v: c })),
      neg,
    );
    const { brought, entering } = equation.dilution(water);
    const D = model.layers[0].diffusivity;
    const diffusive = overCells(equation.dispersion(0, { D, across: D, penalty: cellSize }, water));
    return {
      flow,
      water,
      weighted,
      terms: [...mass, ...advective, ...diffusive, ...weighted(brought), ...entering],
      stored: equation.substitute(mass, () => ({ c: this.present })),
      carried: this.amountsOf([
        ...advection,
        ...held.map(({ domain, outward }) => integral(domain, mul(outward, c, v))),
      ]),
    };
  }

  private assembled(): NonNullable<System["assembled"]> {
    const { system, reactions, cluster } = this;
    if (!system.assembled) {
      const matrix = new FormMatrix(new Workspace(), this.equation.unknowns, system.terms);
      const terms = reactions && [...system.terms, ...system.weighted(reactions.jacobian)];
      const jacobian = terms ? new FormMatrix(matrix.workspace, matrix.unknowns, terms, { relative: matrix }) : matrix;
      const held = [...this.heldNodes.keys()];
      const constraints = held.map((node) => ({ indices: [node], weights: [1] }));
      const solver =
        cluster && this.model.mesh.part
          ? new HeldSolver(jacobian, held, cluster, "solute_")
          : directSolver(jacobian, { constraints, symmetric: false });
      system.assembled = { matrix, solver, react: reactions?.newton(system.weighted, matrix, jacobian, solver) };
    } else if (this.isStale) {
      system.assembled.matrix.reassemble();
      if (!reactions) system.assembled.solver.update();
    }
    this.isStale = false;
    return system.assembled;
  }

  /** The solute that some terms move per time, at the present c. */
  private amountsOf(terms: readonly Term[]): Term[] {
    return this.equation.substitute(terms, () => ({ c: this.present, v: 1 }));
  }

  /** Where c is given, a node's residual is the diffusive flux in through the facets round it. */
  private bookOutflow(inflow: readonly Term[], residual: Float64Array, ledger: Ledger): void {
    const { step, areas } = this;
    const net = [...this.system.carried, ...mapTerms(this.amountsOf(inflow), neg)];
    blend(ledger.outflow, 1, ledger.outflow, step, integrateTerms(this.model.mesh, "boundary", [net])[0]);
    this.ghosts.update(residual);
    for (const { index, masters } of this.space.ties)
      for (const [master, weight] of masters) residual[master] += weight * residual[index];
    for (const [node, facets] of this.heldNodes) {
      const area = facets.reduce((sum, facet) => sum + areas[facet], 0);
      for (const facet of facets) ledger.outflow[facet] -= (step * residual[node] * areas[facet]) / area;
    }
  }

  private book(lines: readonly BookedTerms[], ledger: Ledger): void {
    const { mesh } = this.model;
    for (const { terms, ...line } of lines) {
      const [shares] = sharesOfCells(mesh, [this.amountsOf(terms)]);
      const amount = shares.reduce((sum, share, cell) => (ownsCell(mesh, cell) ? sum + share : sum), 0);
      if (amount !== 0 || line.account === "decayed") ledger.add(line, this.step * amount);
    }
  }
}
