import { evaluateField, fromAllRanks, locatePoint, ownsCell } from "@dualpore/mesh";
import { type FlowSolution, TransportSolver } from "@dualpore/porous";
import type { Feature, Participant, Run } from "../../core/feature.ts";
import type { Breakthrough } from "../../core/types.ts";
import { REST } from "../../model/names.ts";
import { flowVaries } from "../flow-steps.ts";
import { bind, keys, type Spec } from "./problem.ts";
import { headline, report, table } from "./report.ts";

/** The facets of each boundary that the case names. */
function namedFacets({ model: { spec, mesh, problem } }: Run<Spec>): Map<string, Int32Array> {
  const given = Object.keys({ ...problem.macro.boundary, ...problem.micro.boundary, ...spec.transport?.boundary });
  const rest = Int32Array.from(mesh.boundary.cells.keys());
  for (const name of given) for (const facet of mesh.boundaries.get(name) ?? []) rest[facet] = -1;
  const facetsOf = (name: string): Int32Array =>
    name === REST ? rest.filter((facet) => facet >= 0) : (mesh.boundaries.get(name) as Int32Array);
  return new Map([...given, ...Object.keys(spec.mesh.boundaries ?? {})].map((name) => [name, facetsOf(name)]));
}

/** Each step moves c with the flow of its start, which was solved with the c of that time. */
function start(run: Run<Spec>): Participant | undefined {
  const { model, options, saved } = run;
  const { spec, mesh, transport: problem, timeline } = model;
  if (!problem || !timeline) return undefined;
  const solute = new TransportSolver(problem, options);
  if (saved) solute.restore(saved.solute);
  model.bindings.concentration = solute.concentration;
  let flow: FlowSolution | undefined;

  const probes = (spec.probes ?? []).map((at) => locatePoint(mesh, at));
  const boundaries = namedFacets(run);
  // For each step: the time, the solute present, c at each probe, and what has left through each boundary.
  const rows = [...(saved?.rows ?? [])];
  const record = (): void => {
    const own = probes.map((at) =>
      at && ownsCell(mesh, at.cell) ? evaluateField(solute.field, at.cell, at.reference)[0] : null,
    );
    const all = fromAllRanks(mesh, own);
    const atProbes = own.map((_, probe) => all.flatMap((values) => values[probe] ?? [])[0]);
    const outflows = Array.from(boundaries.values(), (facets) => solute.outflowThrough(facets));
    rows.push([solute.time, solute.balance.present, ...atProbes, ...outflows]);
  };
  const breakthrough = (): Breakthrough => {
    const [times, present, ...others] = rows[0].map((_, column) => rows.map((row) => row[column]));
    const outflow = Object.fromEntries([...boundaries.keys()].map((name, i) => [name, others[probes.length + i]]));
    return { times, present, probes: others.slice(0, probes.length), outflow };
  };

  return {
    update() {
      if (run.solution !== flow && run.time < timeline.end) solute.setFlow(run.solution);
      flow = run.solution;
      run.fields.c = solute.field;
      if (run.step !== saved?.step) record();
    },
    save: () => ({ solute: solute.save(), rows: [...rows] }),
    advance(time) {
      options.onProgress?.({ stage: "transport" });
      solute.advance(time);
    },
    measure() {
      const { step: steps, time } = run;
      const { scheme = "conservative" } = problem;
      const flowSolves = flowVaries(model) ? steps + 1 : 1;
      const outflow = Object.fromEntries(
        [...boundaries].map(([name, facets]) => [name, solute.outflowThrough(facets)]),
      );
      return { transport: { scheme, steps, time, flowSolves, ...solute.statistics, solute: solute.balance, outflow } };
    },
    result: () => ({ breakthrough: breakthrough() }),
    dispose: () => solute.dispose(),
  };
}

/** A solute that moves with the flow. */
export const transport = { keys, bind, start, headline, table, report } satisfies Feature<Spec>;
