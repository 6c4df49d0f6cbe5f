import { evaluateField, fromAllRanks, locatePoint, ownsCell } from "@dualpore/mesh";
import { TransportSolver } from "@dualpore/porous";
import type { Feature, Participant, Run } from "../../core/feature.ts";
import type { Breakthrough } from "../../core/types.ts";
import { REST } from "../../model/names.ts";
import { rounded } from "../../words.ts";
import { earliestReading } from "../blocks.ts";
import { changesSeldom, flowStands } from "../flow-steps.ts";
import { Carrier } from "./carrier.ts";
import { waterRoundWells } from "./idle-wells.ts";
import { bind, keys, networkKeys, type Spec } from "./problem.ts";
import { headline, report, table } from "./report.ts";

/** The facets of each boundary that the case names. */
function namedFacets({ model: { spec, mesh, problem } }: Run<Spec>): Map<string, Int32Array> {
  const { transport } = spec;
  const conditions = [
    ...[problem.macro, problem.micro].flatMap(({ boundary, outlets }) => [boundary, outlets]),
    ...[transport, transport?.macro, transport?.micro].map((section) => section?.boundary),
  ];
  const given = Object.keys(Object.assign({}, ...conditions));
  const rest = Int32Array.from(mesh.boundary.cells.keys());
  for (const name of given) for (const facet of mesh.boundaries.get(name) ?? []) rest[facet] = -1;
  const facetsOf = (name: string): Int32Array =>
    name === REST ? rest.filter((facet) => facet >= 0) : (mesh.boundaries.get(name) as Int32Array);
  const observed = [spec.observations, spec.predictions]
    .flatMap((section) => Object.values<{ boundary?: string }>(section ?? {}))
    .flatMap(({ boundary }) => boundary ?? []);
  return new Map(
    [...given, ...Object.keys(spec.mesh.boundaries ?? {}), ...observed].map((name) => [name, facetsOf(name)]),
  );
}

/** Beyond this share of the solute, a loss is worth a warning. */
const LARGE_LOSS = 0.01;

function start(run: Run<Spec>): Participant | undefined {
  const { model, options, saved } = run;
  const { spec, mesh, transport: problem, timeline } = model;
  if (!problem || !timeline) return undefined;
  const solute = new TransportSolver(problem, {
    ...options,
    resolution: earliestReading(run, timeline),
    flowStands: changesSeldom(model, timeline),
  });
  if (saved) solute.restore(saved.solute);
  model.bindings.concentration = solute.concentration;
  const carrier = new Carrier(run, solute, timeline);
  const names = solute.fields.map((_, k) => (problem.macro ? `c${k + 1}` : "c"));
  const roundWells = waterRoundWells(model);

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
      carrier.update();
      for (const [k, name] of names.entries()) run.fields[name] = solute.fields[k];
      if (run.step !== saved?.step) record();
    },
    record() {
      const isIdle = (name: string): boolean => run.wells[name].rate === 0 || (timeline.stores && run.time === 0);
      const pumped = Array.from(roundWells, ([name, round]) => [
        name,
        { concentration: isIdle(name) ? round(solute.field) : solute.effluent(name) },
      ]);
      const effluent = Object.fromEntries([...boundaries].map(([name, facets]) => [name, solute.effluent(facets)]));
      return { effluent, ...(pumped.length > 0 && { wells: Object.fromEntries(pumped) }) };
    },
    save: () => ({ solute: solute.save(), rows: [...rows], coupling: carrier.coupling?.save() }),
    advance(time) {
      options.onProgress?.({ stage: "transport" });
      carrier.advance(time);
    },
    measure() {
      const { step: steps, time } = run;
      const { scheme = "conservative" } = problem;
      const changes = rows.filter(([now], i) => i > 0 && (timeline.stores || !flowStands(model, rows[i - 1][0], now)));
      const flowSolves = 1 + changes.length + (carrier.coupling?.solves ?? 0);
      const through = (field?: number): Record<string, number> =>
        Object.fromEntries([...boundaries].map(([name, facets]) => [name, solute.outflowThrough(facets, field)]));
      const budget = Object.fromEntries(
        solute.budgets.map((account, k) => [names[k], { ...account, through: through(k) }]),
      );
      const { statistics, balance } = solute;
      if (statistics.massError > LARGE_LOSS)
        run.warnings.add(
          `The ${scheme} scheme has lost or gained ${rounded(100 * statistics.massError, 2)}% of the solute${scheme === "supg" ? "; the conservative one keeps it all" : ""}.`,
        );
      return {
        transport: { scheme, steps, time, flowSolves, ...statistics, solute: balance, outflow: through(), budget },
      };
    },
    result: () => ({ breakthrough: breakthrough() }),
    dispose: () => solute.dispose(),
  };
}

/** A solute that moves with the flow. */
export const transport = { keys, networkKeys, bind, start, headline, table, report } satisfies Feature<Spec>;
