import { type TimeStep, writePvd } from "@dualpore/io";
import type { Mesh } from "@dualpore/mesh";
import { FieldAnimation, PlotError } from "@dualpore/plot";
import { mapSize, noteInPlaceOfMaps } from "../core/blocks.ts";
import type { Result, Step } from "../core/types.ts";
import { SERIES_FILE } from "../file-names.ts";
import { type OutputFile, outputFiles, textFile, vtkFiles } from "./files.ts";

/** The steps of a run that are written: a VTK file for each, their index, and the report's film of c. */
export class Series {
  readonly written: TimeStep[];
  readonly animation: FieldAnimation;

  constructor(
    private readonly mesh: Mesh,
    saved?: { readonly series: readonly TimeStep[]; readonly animation: string },
  ) {
    const options = { title: "Concentration", label: "c", resolution: 1, ...mapSize(mesh) };
    this.written = [...(saved?.series ?? [])];
    this.animation = new FieldAnimation(mesh, options, saved?.animation);
  }

  /** Lists a step, and gives this rank's files for it. */
  add({ step, steps, time, fields }: Omit<Step, "isOutput" | "save">): Iterable<OutputFile> {
    const stem = `step-${String(step).padStart(String(steps).length, "0")}`;
    this.written.push({ time, file: `${stem}.${this.mesh.part ? "pvtu" : "vtu"}` });
    try {
      if (fields.c && !noteInPlaceOfMaps(this.mesh)) this.animation.add(fields.c, time);
    } catch (error) {
      // The report then tries a still picture, and says why if that fails too.
      if (!(error instanceof PlotError)) throw error;
    }
    return vtkFiles(stem, this.mesh, fields);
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
  const series = new Series(result.mesh);
  const files = steps.map((step) => series.add(step));
  yield* outputFiles(result, series.animation);
  if (steps.length > 0 && !result.mesh.part?.ranks.rank) yield series.index();
  for (const each of files) yield* each;
}
