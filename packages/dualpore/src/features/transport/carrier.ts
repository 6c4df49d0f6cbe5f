import { EARLY } from "@dualpore/fem/internal";
import type { FlowSolution, TransportSolver } from "@dualpore/porous";
import type { Run } from "../../core/feature.ts";
import type { Timeline } from "../../model/model.ts";
import { flowStands } from "../flow-steps.ts";
import { spanOf, startsPhase } from "../time.ts";
import { Coupling } from "./coupling.ts";
import type { Spec } from "./problem.ts";

/** A flow with storage chooses steps that may be long for a solute's diffusion, exchange and decay. */
const PARTS = 4;

/**
 * Moves a solute with the flows of each step. A flow that changes in time carries it through the first half as it is at the step's
 * start, and through the second as it is at the end, which is the trapezoidal rule.
 */
export class Carrier {
  readonly coupling: Coupling | undefined;
  /** Whether the flow's data change in time. */
  private readonly isTimed: boolean;
  /** The flow that the solute has, and the time for which its samplers are to be read. */
  private held: { readonly flow: FlowSolution; readonly time: number } | undefined;
  /** The length of the step under way. */
  private length = 0;

  constructor(
    private readonly run: Run<Spec>,
    private readonly solute: TransportSolver,
    private readonly timeline: Timeline,
  ) {
    const { spec, medium, loads } = run.model;
    const isCoupled = spec.transport?.density || (medium.usesSolute && (timeline.stores || !spanOf(spec)?.step));
    this.coupling = isCoupled ? new Coupling(run, solute, (time, at) => this.carry(time, at)) : undefined;
    this.isTimed = medium.timed.length > 0 || loads.varies;
  }

  /** Gives the solute the run's flow, by which its effluents are weighed. */
  update(): void {
    const { solution, time, fields } = this.run;
    if (time === 0) this.solute.setHeads(solution ?? { p1: fields.h1, p2: fields.h2 });
    // The steady state from which a flow with storage starts carries nothing.
    if (solution && (this.timeline.stores ? time > 0 : !this.coupling)) this.hold(solution);
  }

  advance(time: number): void {
    const { run, coupling, isTimed } = this;
    const { stores, jumps } = this.timeline;
    const [from, isFirst] = [run.time, startsPhase(run.time, jumps)];
    const isCentred = this.isCentred();
    const halfway = (from + time) / 2;
    this.length = time - from;
    if (stores) {
      // A flow with storage has no state just after a jump, and its first step is short.
      if (isCentred && !isFirst) this.move(halfway);
    } else if (!coupling) {
      const start = from * (1 + 2 * EARLY);
      if (isTimed && isFirst && from > 0) this.hold(run.solveFlow(start));
      const isWhole = !isCentred || flowStands(run.model, start, time);
      this.move(isWhole ? time : halfway);
      if (isWhole) return;
    }
    if (coupling) coupling.advance(time);
    else this.carry(time, time);
  }

  /** The paper's methods take one flow for each step, as does a case that has fixed its steps for a flow whose data stay. */
  private isCentred(): boolean {
    const { model, saved, warnings } = this.run;
    const { spec, method, transport } = model;
    const { stores, knots } = this.timeline;
    const variant = saved && !stores ? (saved.variant ?? "paper") : method.variant;
    const paper = transport?.scheme === "supg" ? "scheme: supg" : variant === "paper" ? "variant: paper" : undefined;
    if (paper && knots.length > 0)
      warnings.add(`With ${paper}, the solute follows data that change in time only to first order in the step.`);
    return !paper && (this.isTimed || (stores && !spanOf(spec)?.step));
  }

  private hold(flow: FlowSolution): void {
    if (flow !== this.held?.flow) this.solute.setFlow(flow);
    this.held = { flow, time: this.run.model.bindings.time };
  }

  /** Takes the solute to a time, with the flow of the time `at`. */
  private carry(time: number, at: number): void {
    this.hold(this.run.solveFlow(at));
    this.move(time);
  }

  private move(time: number): void {
    const { solute, held } = this;
    const { bindings } = this.run.model;
    const parts = this.timeline.stores ? Math.round((PARTS * (time - solute.time)) / this.length) : 1;
    const [length, now] = [(time - solute.time) / parts, bindings.time];
    // A flow with storage has taken its step by now, but the water that brings solute is read as it was.
    bindings.time = held?.time ?? now;
    for (let left = parts - 1; left >= 0; left--) solute.advance(time - left * length);
    bindings.time = now;
  }
}
