// One run of a fit: the case with other values, and nothing measured but its observations.

import { keepLayouts } from "@dualpore/fem/internal";
import type { Mesh } from "@dualpore/mesh";
import { SolverError } from "@dualpore/solvers";
import { type CaseModel, loadModel, onMesh } from "../case/load.ts";
import type { CaseDocument } from "../case/parse.ts";
import { FEATURES } from "../case/schema.ts";
import type { Comparison, SolveOptions } from "../core/types.ts";
import { accuracy } from "../features/accuracy.ts";
import { adapt } from "../features/adapt.ts";
import { budget } from "../features/budget.ts";
import { exact } from "../features/exact.ts";
import { history } from "../features/history.ts";
import { lines } from "../features/lines.ts";
import { paths } from "../features/paths/index.ts";
import { plugins } from "../features/plugins.ts";
import { probes } from "../features/probes.ts";
import { CaseError, pathText } from "../input/issues.ts";
import type { ReadFile } from "../model/checker.ts";
import { RunLoop } from "../solve.ts";

/** What a run has chosen for itself. Another that holds to it differs from it smoothly. */
export interface Choices {
  /** Where its steps ended, and where its data jumped, with the start and the end. */
  readonly steps?: { readonly times: readonly number[]; readonly knots: readonly number[] };
  /** The last mesh of an adaptive run. */
  readonly mesh?: Mesh;
}

export interface Trial {
  readonly values: Readonly<Record<string, number>>;
  readonly held?: Choices;
}

export interface Outcome {
  readonly comparisons: readonly Comparison[];
  readonly choices: Choices;
}

const ONLY_REPORT: readonly object[] = [accuracy, budget, exact, history, lines, paths, plugins, probes];

function knotsOf({ timeline }: CaseModel): number[] {
  return timeline ? [0, ...timeline.jumps, timeline.end] : [];
}

/** The model with another run's steps. If a parameter moves a jump, the steps round it move along. */
function withSteps(model: CaseModel, { steps }: Choices): CaseModel {
  const [{ timeline }, now] = [model, knotsOf(model)];
  if (!timeline || steps?.knots.length !== now.length) return model;
  const { knots } = steps;
  const times = steps.times.map((time) => {
    const i = knots.findIndex((knot) => time <= knot * (1 + 1e-11));
    if (time >= knots[i] * (1 - 1e-11)) return now[i];
    const share = (time - knots[i - 1]) / (knots[i] - knots[i - 1]);
    return time + (1 - share) * (now[i - 1] - knots[i - 1]) + share * (now[i] - knots[i]);
  });
  return { ...model, timeline: { ...timeline, times, steps: times.length - 1 } };
}

/** Whether some part of a case may depend on the fitted parameters. It goes by the words in it. */
export function dependsOnFit({ data, spec }: CaseDocument, part: unknown): boolean {
  const changing = new Set(spec.fit?.parameters);
  const uses = (value: unknown): boolean =>
    typeof value === "string"
      ? value.split(/[^\p{L}\p{Nd}_]+/u).some((word) => changing.has(word))
      : typeof value === "object" && Object.values(value ?? {}).some(uses);
  for (const [name, value] of Object.entries((data as { parameters?: object }).parameters ?? {}))
    if (uses(value)) changing.add(name);
  return uses(part);
}

/**
 * Runs the trials of one case. Its files are read once. Unless a fitted parameter shapes its mesh, that is made once,
 * and so are the patterns and orderings on it.
 */
export class Trials {
  private readonly options: SolveOptions;
  private readonly meshStays: boolean;
  private mesh: Mesh | undefined;

  constructor(
    private readonly document: CaseDocument,
    { readFile, memoryLimit, threads }: SolveOptions,
  ) {
    const files = new Map<string, ReturnType<ReadFile>>();
    const readOnce: ReadFile = (path) => {
      if (readFile && !files.has(path)) files.set(path, readFile(path));
      return files.get(path) as ReturnType<ReadFile>;
    };
    this.options = { readFile: readFile && readOnce, memoryLimit, threads };
    const { mesh, wells = {} } = document.data as { mesh: unknown; wells?: Record<string, Record<string, unknown>> };
    const shapes = Object.values(wells).map(({ at, radius, screen, refine }) => [at, radius, screen, refine]);
    this.meshStays = !dependsOnFit(document, [mesh, shapes]);
  }

  async run({ values, held = {} }: Trial): Promise<Outcome> {
    const loaded = await loadModel(this.document.withParameters(values), this.options, this.mesh);
    if (this.meshStays) this.mesh = loaded.mesh;
    const model = withSteps(held.mesh ? onMesh(loaded, held.mesh) : loaded, held);
    keepLayouts(model.mesh);
    const features = FEATURES.filter((feature) => !ONLY_REPORT.includes(feature) && !(held.mesh && feature === adapt));
    const { comparisons = [], everyStep, mesh } = await new RunLoop(model, this.options, 0, features).toEnd();
    const chose = everyStep && loaded.timeline?.steps === undefined;
    const choices = {
      steps: chose ? { times: everyStep.times, knots: knotsOf(model) } : undefined,
      mesh: model.spec.adapt && this.meshStays ? mesh : undefined,
    };
    return { comparisons, choices };
  }

  /** For values that make the case invalid or unsolvable, the reason. */
  async attempt(trial: Trial): Promise<Outcome | string> {
    try {
      return await this.run(trial);
    } catch (error) {
      if (error instanceof CaseError) {
        const [{ path, source, message }] = error.issues;
        return `${pathText(path) || source}: ${message}`;
      }
      if (error instanceof SolverError) return error.message;
      throw error;
    }
  }
}
