import { type TimeStep, writePvd } from "@dualpore/io";
import type { Mesh } from "@dualpore/mesh";
import { FieldAnimation, PlotError } from "@dualpore/plot";
import { noteInPlaceOfMaps } from "../core/blocks.ts";
import type { Result, Step } from "../core/types.ts";
import { concentrationMap, concentrationsIn } from "../features/transport/report.ts";
import { SERIES_FILE } from "../file-names.ts";
import { type OutputFile, outputFiles, textFile, vtkFiles } from "./files.ts";

/** A series in a checkpoint. */
export interface SavedSeries {
  /** The steps that have been written. */
  readonly series: readonly TimeStep[];
  readonly animation?: string;
  readonly secondAnimation?: string;
}

/** The steps of a run that are written: a VTK file for each, their index, and the report's film of each concentration. */
export class Series {
  readonly written: TimeStep[];
  /** Of c or c1, and of c2. */
  private readonly animations: FieldAnimation[] = [];

  constructor(
    private readonly mesh: Mesh,
    private readonly saved?: SavedSeries,
    private readonly subject?: Step["subject"],
  ) {
    this.written = [...(saved?.series ?? [])];
  }

  /** Lists a step, and gives this rank's files for it. */
  add({ step, steps, time, fields }: Omit<Step, "isOutput" | "save">): Iterable<OutputFile> {
    const stem = `step-${String(step).padStart(String(steps).length, "0")}`;
    this.written.push({ time, file: `${stem}.${this.mesh.part ? "pvtu" : "vtu"}` });
    try {
      if (!noteInPlaceOfMaps(this.mesh))
        for (const [k, [, field]] of concentrationsIn(fields).entries()) this.animationsOf(fields)[k].add(field, time);
    } catch (error) {
      // The report then tries a still picture, and says why if that fails too.
      if (!(error instanceof PlotError)) throw error;
    }
    return vtkFiles(stem, this.mesh, fields);
  }

  /** The films, which a resumed run has before it writes a step. */
  animationsOf(fields: Result["fields"]): FieldAnimation[] {
    const { mesh, saved, animations } = this;
    for (const [k, [name]] of concentrationsIn(fields).entries())
      animations[k] ??= new FieldAnimation(
        mesh,
        { ...concentrationMap(name, mesh, this.subject), resolution: 1 },
        k ? saved?.secondAnimation : saved?.animation,
      );
    return animations;
  }

  save(fields: Result["fields"]): SavedSeries {
    const [animation, secondAnimation] = this.animationsOf(fields).map((each) => each.save());
    return { series: this.written, animation, secondAnimation };
  }

  index(): OutputFile {
    return textFile(SERIES_FILE, () => writePvd(this.written));
  }
}

/**
 * `outputFiles` for a run whose steps were kept from `onStep`, each with a copy of its values: the report plays them,
 * and `solution.pvd` and a file for each step follow. Without steps there are only the result's own files.
 */
export function* seriesFiles(result: Result, steps: readonly Omit<Step, "isOutput" | "save">[]): Iterable<OutputFile> {
  const series = new Series(result.mesh, undefined, result);
  const files = steps.map((step) => series.add(step));
  yield* outputFiles(result, series.animationsOf(result.fields));
  if (steps.length > 0 && !result.mesh.part?.ranks.rank) yield series.index();
  for (const each of files) yield* each;
}
