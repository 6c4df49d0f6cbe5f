import type { Table } from "@dualpore/plot";
import { errorIndicator, markLargest } from "@dualpore/porous";
import * as z from "zod/mini";
import { type Block, mapSize, tableBlock } from "../core/blocks.ts";
import type { Feature } from "../core/feature.ts";
import type { AdaptStep, FieldErrors, Summary } from "../core/types.ts";
import * as v from "../input/values.ts";
import { LIMITS } from "../limits.ts";
import { refineMarked } from "../model/mesh.ts";
import { grouped } from "../words.ts";
import { type ExactSpec, measureErrors } from "./exact.ts";
import type { SolverSpec } from "./solver.ts";

const DEFAULT_FRACTION = 0.2;

const schema = z.strictObject({
  steps: v.about("How many times to refine and solve again.", v.constant(v.wholeNumbers(0, LIMITS.adaptSteps))),
  fraction: v.optional(
    "The share of the cells to refine at each step. Default: 0.2.",
    v.constant({ words: "above 0 and at most 1", holds: (value) => value > 0 && value <= 1 }),
  ),
});

const keys = { adapt: v.optional("Refines where the error indicator is largest.", schema) };

type Spec = v.SpecOf<typeof keys> & ExactSpec & SolverSpec;

function table({ adapt = [], errors = {} }: Summary): Table {
  const fields = Object.keys(errors) as (keyof FieldErrors)[];
  const rows = adapt.map(({ cells, unknowns, indicator, errors }, index) => {
    const norms = fields.map((name) => errors?.[name]?.l2 ?? null);
    return [String(index), grouped(cells), grouped(unknowns), indicator, ...norms];
  });
  return {
    columns: ["Refinement", "cells", "unknowns", "indicator", ...fields.map((name) => `${name} L2 error`)],
    rows,
  };
}

/** Solves again and again, on a mesh refined where the error is largest. */
export const adapt = {
  keys,
  check(spec, mesh, checker) {
    if (!spec.adapt || !(mesh.part || spec.solver?.kind === "petsc")) return;
    checker.fail(["adapt"], "cannot be run with PETSc; refine with mesh.refine, or use another solver", true);
  },
  bind({ spec, timeline, checker }) {
    if (!spec.adapt || !timeline) return undefined;
    return checker.fail(["adapt"], "a case with transport keeps one mesh; refine it by mesh.refine", true);
  },
  start(run) {
    const { adapt } = run.model.spec;
    if (!adapt) return undefined;
    const steps: AdaptStep[] = [];
    return {
      refine() {
        const { model, solution, options } = run;
        options.onProgress?.({ stage: "measure" });
        const errors = measureErrors(run);
        const squares = errorIndicator(solution);
        const indicator = Math.sqrt(squares.reduce((sum, value) => sum + value, 0));
        steps.push({ cells: model.mesh.cellCount, unknowns: solution.unknowns, indicator, ...(errors && { errors }) });
        if (run.step === adapt.steps || indicator === 0) return undefined;
        options.onProgress?.({ stage: "mesh" });
        const marked = markLargest(squares, adapt.fraction ?? DEFAULT_FRACTION);
        const mesh = refineMarked(model.mesh, marked, 2, ["adapt", "steps"], model.checker);
        if (!mesh) throw model.document.error(model.checker.faults);
        return mesh;
      },
      measure: () => ({ adapt: steps }),
    };
  },
  table: (summary) => ({ ...table(summary), whole: true }),
  report({ summary, mesh }) {
    if (!summary.adapt) return [];
    const x = summary.adapt.map((step) => step.unknowns);
    const y = summary.adapt.map((step) => step.indicator);
    const axes = { xLabel: "unknowns", yLabel: "error indicator", xLog: true, yLog: !y.includes(0) };
    const blocks: Block[] = [
      ...tableBlock(table(summary)),
      (plot) => plot.linePlot({ title: "Error indicator", series: [{ x, y, marker: true }], ...axes }),
      (plot) => plot.meshMap(mesh, { title: "The last mesh", ...mapSize(mesh) }),
    ];
    return [{ place: 90, heading: "Adaptive refinement", blocks }];
  },
} satisfies Feature<Spec>;
