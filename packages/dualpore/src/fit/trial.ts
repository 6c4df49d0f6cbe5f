// One run of a fit: the case with other values, and nothing measured but its observations.

import { ProblemError } from "@dualpore/fem";
import { keepLayouts } from "@dualpore/fem/internal";
import type { Mesh } from "@dualpore/mesh";
import { SolverError } from "@dualpore/solvers";
import { type CaseModel, loadModel, modelError, onMesh, remembering } from "../case/load.ts";
import { dependsOn } from "../case/parameters.ts";
import type { CaseDocument } from "../case/parse.ts";
import { FEATURES } from "../case/schema.ts";
import { alongside, stepsOf, type Variant, Variants, within } from "../case/variants.ts";
import type { Comparison, SolveOptions, WellZone } from "../core/types.ts";
import { RESOLUTION } from "../expression/breakpoints.ts";
import { accuracy } from "../features/accuracy.ts";
import { adapt } from "../features/adapt.ts";
import { budget } from "../features/budget.ts";
import { exact } from "../features/exact.ts";
import { history } from "../features/history.ts";
import { lines } from "../features/lines.ts";
import { paths } from "../features/paths/index.ts";
import { plugins } from "../features/plugins.ts";
import { probes } from "../features/probes.ts";
import { DEFAULT_TOLERANCE, firstStride, LEAST_TOLERANCE, spanOf } from "../features/time.ts";
import { CaseError, pathText } from "../input/issues.ts";
import type { Lattice } from "../model/lattice.ts";
import type { Steps } from "../model/model.ts";
import { firstAfter, isAmong } from "../model/times.ts";
import { RunLoop } from "../solve.ts";
import { type Gains, gainsOf, obstacleToGains } from "./gains.ts";

/** What a run has chosen for itself. Another that holds to it differs from it smoothly. */
export interface Choices {
  /** Where its steps ended, and its data's breakpoints, with the start and the end. */
  readonly steps?: {
    readonly times: readonly number[];
    readonly anchors: readonly number[];
    readonly paced: readonly number[];
  };
  /** The last mesh of an adaptive run. */
  readonly mesh?: Mesh;
}

export interface Trial {
  readonly values: Readonly<Record<string, number | Lattice>>;
  /** In place of a run, it finds what these gain by the `nudged` lattices, on the steps that it `repeats`. */
  readonly gains?: { readonly of: "observations" | "predictions"; readonly nudged: Readonly<Record<string, Lattice>> };
  /** How many times the case's time steps are halved. Default: 0. */
  readonly halvings?: number;
  readonly held?: Choices;
  /** In place of the case itself. Its steps end where some others do, and if it `repeats` those, nowhere else. */
  readonly variant?: Variant;
  readonly beside?: Steps;
  readonly repeats?: Steps;
  /** Whether its capture zones are wanted. */
  readonly traces?: boolean;
}

/** A capture zone's outline and holes. It is that of a well's travel time of some `index`. */
export interface Zone extends Pick<WellZone, "well" | "network" | "time" | "area"> {
  readonly index: number;
  readonly rings: readonly WellZone["outline"][];
}

export interface Outcome {
  readonly comparisons: readonly Comparison[];
  readonly predictions: ReadonlyMap<string, number>;
  readonly choices: Choices;
  readonly steps?: Steps;
  readonly gains?: Gains;
  /** In their place, what the model's own equations cannot follow. */
  readonly obstacle?: string;
  readonly zones?: readonly Zone[];
}

const ONLY_REPORT: readonly object[] = [accuracy, budget, exact, history, lines, paths, plugins, probes];

/** The case of a trial. A step's error goes with the cube of its length. */
export function caseOf(document: CaseDocument, { values, halvings = 0 }: Trial): CaseDocument {
  const numbers = Object.entries(values).map(([name, value]): [string[], unknown] => [["parameters", name], value]);
  const { step, tolerance = DEFAULT_TOLERANCE } = spanOf(document.spec) ?? {};
  const span = document.spec.time ? ["time"] : ["transport", "time"];
  if (halvings > 0 && step) numbers.push([[...span, "step"], step / 2 ** halvings]);
  else if (halvings > 0) numbers.push([[...span, "tolerance"], Math.max(LEAST_TOLERANCE, tolerance / 8 ** halvings)]);
  return document.withValues(numbers);
}

function zonesOf(all: readonly WellZone[]): Zone[] {
  return all.flatMap(({ well, network, time, area, outline, holes }, k) => {
    const index = all.slice(0, k).filter((other) => other.well === well && other.network === network).length;
    return outline.length > 2 ? { well, network, time, area, index, rings: [outline, ...holes] } : [];
  });
}

function anchorsOf({ timeline }: CaseModel): number[] {
  return timeline ? [0, ...timeline.breakpoints, timeline.end] : [];
}

/** The model with another run's steps, if they still follow its data. If a parameter moves a breakpoint, those round it move along. */
function withSteps(model: CaseModel, { steps }: Choices): CaseModel {
  const [{ timeline }, now] = [model, anchorsOf(model)];
  if (!timeline || steps?.anchors.length !== now.length) return model;
  const { anchors } = steps;
  const moved = (time: number): number => {
    const i = firstAfter(anchors, time * (1 + RESOLUTION.ofTime)) - 1;
    if (isAmong(anchors, time)) return now[i];
    const share = (time - anchors[i]) / (anchors[i + 1] - anchors[i]);
    return time + (1 - share) * (now[i] - anchors[i]) + share * (now[i + 1] - anchors[i + 1]);
  };
  const [times, paced] = [steps.times.map(moved), steps.paced.map(moved)];
  if (firstStride(times, timeline) !== undefined) return model;
  return { ...model, timeline: { ...timeline, times, paced, steps: times.length - 1 } };
}

/** Whether some part of a case may depend on the fitted parameters. */
export function dependsOnFit({ data, spec }: CaseDocument, part: unknown): boolean {
  return dependsOn(data, spec.fit?.parameters ?? [], part);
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
    this.options = { readFile: readFile && remembering(readFile).recall, memoryLimit, threads };
    const { mesh, wells = {} } = document.data as { mesh: unknown; wells?: Record<string, Record<string, unknown>> };
    const shapes = Object.values(wells).map(({ at, radius, screen, refine }) => [at, radius, screen, refine]);
    this.meshStays = !dependsOnFit(document, [mesh, shapes]);
  }

  /** A trial's model, with the choices that it holds to. */
  private async load(trial: Trial, made = this.mesh): Promise<{ model: CaseModel; chooses: boolean }> {
    const { held = {}, variant, beside, repeats } = trial;
    const document = caseOf(this.document, trial);
    const ofCase = variant && made ? undefined : await loadModel(document, this.options, made);
    const mesh = ofCase?.mesh ?? (made as Mesh);
    if (this.meshStays) this.mesh ??= mesh;
    const loaded = variant ? await new Variants(document, this.options, mesh).load(variant) : (ofCase as CaseModel);
    const placed = held.mesh ? onMesh(loaded, held.mesh) : loaded;
    const model =
      variant || repeats ? alongside(placed, repeats ?? beside, repeats !== undefined) : withSteps(placed, held);
    return { model, chooses: loaded.timeline?.steps === undefined };
  }

  private async gains({ gains, ...trial }: Trial, model: CaseModel): Promise<Pick<Outcome, "gains" | "obstacle">> {
    const { of = "observations", nudged = {} } = gains ?? {};
    const obstacle = obstacleToGains(model, Object.keys(nudged), of);
    if (obstacle) return { obstacle };
    const moved = [];
    for (const [name, lattice] of Object.entries(nudged)) {
      const { model: other } = await this.load(
        { ...trial, values: { ...trial.values, [name]: lattice } },
        this.mesh ?? model.mesh,
      );
      moved.push({ name, lattice, model: other });
    }
    try {
      return { gains: gainsOf(model, moved, of, this.options) };
    } catch (error) {
      throw error instanceof ProblemError ? modelError(model, error) : error;
    }
  }

  async run(trial: Trial): Promise<Outcome> {
    const { held = {} } = trial;
    const { model, chooses } = await this.load(trial);
    keepLayouts(model.mesh);
    if (trial.gains)
      return { comparisons: [], predictions: new Map(), choices: {}, ...(await this.gains(trial, model)) };
    const unread = ONLY_REPORT.filter((feature) => !(trial.traces && feature === paths));
    const features = FEATURES.filter((feature) => !unread.includes(feature) && !(held.mesh && feature === adapt));
    const result = await new RunLoop(model, this.options, 0, features).toEnd();
    const { comparisons = [], everyStep, solution, paced = [], summary } = result;
    const predictions = new Map(Object.entries(summary.predictions ?? {}).map(([name, { value }]) => [name, value]));
    const chose = everyStep && chooses;
    const choices = {
      steps: chose ? { times: everyStep.times, anchors: anchorsOf(model), paced } : undefined,
      mesh: model.spec.adapt && this.meshStays ? solution.problem.mesh : undefined,
    };
    return {
      comparisons,
      predictions,
      choices,
      steps: stepsOf(model, result),
      zones: zonesOf(result.captureZones ?? []),
    };
  }

  /** For values that make the case invalid or unsolvable, the reason. */
  async attempt(trial: Trial): Promise<Outcome | string> {
    try {
      return await (trial.variant ? within(trial.variant, () => this.run(trial)) : this.run(trial));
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
