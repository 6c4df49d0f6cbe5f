import {
  type Deck,
  type DeckFault,
  type DeckOptions,
  decodeText,
  FormatError,
  type GeoTiff,
  type Raster,
  readDeck,
  readGeoTiff,
  readRaster,
} from "@dualpore/io";
import { boundingBox, locatePoint, type Mesh, MeshError } from "@dualpore/mesh";
import { AXES, type Expression } from "../expression/graph.ts";
import type { Calendar } from "../input/calendar.ts";
import type { CasePath, Fault } from "../input/issues.ts";
import { messageOf, plural, pointText, quote } from "../words.ts";
import { onAnyRank } from "./cells.ts";
import { Frame } from "./frame.ts";
import type { SiteLayers } from "./layers.ts";
import type { SizeCheck } from "./size.ts";

/** Gives the contents of a file that a case names. The path is as the case has it, with `/` between folders. */
export type ReadFile = (path: string) => Uint8Array | Promise<Uint8Array>;

export function outside(mesh: Mesh): string {
  const { min, max } = boundingBox(mesh);
  return `outside the mesh, which lies between ${pointText(min)} and ${pointText(max)}`;
}

/** Gathers a case's faults and warnings while it is applied to a mesh, so that all are reported at once. */
export class Checker {
  readonly faults: Fault[] = [];
  /** Whether the case's own text is without mistakes, so that a section which `spec` lacks is truly absent. */
  isSound = true;
  /** Each parameter's value, if it is one number. */
  constants: ReadonlyMap<string, number | undefined> = new Map();
  /** Whether the case has a thickness or a floor, and nothing that marks a 2D mesh as upright. */
  isMap = false;
  /** The case's `units.time`. */
  timeUnit?: string;
  /** Places dates, if the case has `time.start` and a unit of time whose length is known. */
  calendar?: Calendar;
  /** The case's coordinate system, into which layers and grids are brought. */
  readonly frame: Frame = new Frame((warning) => this.warn([warning]));
  /** The layers of the mesh, once they are read. */
  layers?: SiteLayers;
  /** For each parameter that is a lattice, a one in each cell where a coefficient uses it. */
  readonly latticeCells = new Map<string, Uint8Array>();
  /** The faults of the mesh's deck whose multipliers are applied. */
  deckFaults: readonly DeckFault[] = [];
  private readonly decks = new Map<string, Deck | undefined>();
  /** The grids that have been read, by file. A faulty one is undefined. */
  readonly rasters = new Map<string, Raster | undefined>();

  /** The rasters that expressions read at any point. If a value comes to NaN, one of them may know why. */
  readonly fields = new Set<{ readonly gap?: string }>();

  constructor(
    readonly warnings: string[],
    readonly tooLarge: SizeCheck,
    private readonly readFile?: ReadFile,
    private readonly deckOptions?: DeckOptions,
  ) {}

  /** Adds those that it does not have. */
  warn(warnings: readonly string[]): void {
    for (const warning of warnings) if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  fail(path: CasePath, message: string, inKey = false): undefined {
    this.faults.push({ path, message, inKey });
    return undefined;
  }

  /** The contents of a file that the value at `path` names. */
  async read(file: string, path: CasePath): Promise<Uint8Array | undefined> {
    if (!this.readFile) return this.fail(path, `cannot read ${quote(file)} without the option readFile`);
    try {
      return await this.readFile(file);
    } catch (error) {
      return this.fail(path, `cannot read ${quote(file)}: ${messageOf(error)}`);
    }
  }

  /** A file that goes with one that the case names, if it is there. In a fingerprint it counts as a deck's include does. */
  async readBeside(file: string): Promise<Uint8Array | undefined> {
    try {
      return await (this.deckOptions?.readFile ?? this.readFile)?.(file);
    } catch {
      return undefined;
    }
  }

  /** The Eclipse deck that the value at `path` names. It is read, and any fault in it reported, once. */
  async deck(file: string, path: CasePath): Promise<Deck | undefined> {
    if (!this.decks.has(file)) {
      const bytes = await this.read(file, path);
      const reading = bytes && readDeck(bytes, file, this.deckOptions);
      this.decks.set(file, await reading?.catch((error) => this.blame(path, error)));
    }
    return this.decks.get(file);
  }

  forgetDecks(): void {
    this.decks.clear();
  }

  /** The GeoTIFF or ESRI grid that the value at `path` names, in the case's coordinates. It too is read once. */
  async raster(file: string, path: CasePath): Promise<Raster | undefined> {
    if (!this.rasters.has(file)) {
      const bytes = await this.read(file, path);
      this.rasters.set(file, bytes && (await this.placedRaster(bytes, file).catch((error) => this.blame(path, error))));
    }
    return this.rasters.get(file);
  }

  private async placedRaster(bytes: Uint8Array, file: string): Promise<Raster> {
    const isTiff = /\.g?tiff?$/i.test(file);
    const raster: GeoTiff = isTiff ? await readGeoTiff(bytes, file) : readRaster(bytes, file);
    if (isTiff && (await this.readBeside(`${file}.msk`))?.length)
      throw new FormatError(file, "its gaps are marked in a .msk file, which is not read; save it with a NODATA value");
    const sidecar = isTiff ? await this.readBeside(`${file}.aux.xml`) : undefined;
    const [, tag] = (sidecar && /<(Scale|Offset|NoDataValue)\b/.exec(decodeText(sidecar, file))) ?? [];
    if (tag)
      this.warn([`${file}.aux.xml gives a ${tag}, which is not applied; gdal_translate writes it into a GeoTIFF.`]);
    const stem = file.replace(/\.[^./]*$/, "");
    const prj = raster.crs
      ? undefined
      : ((await this.readBeside(`${stem}.prj`)) ?? (await this.readBeside(`${stem}.PRJ`)));
    const crs = raster.crs ?? (prj && decodeText(prj, file).trim());
    return crs ? this.frame.raster(raster, crs, file) : raster;
  }

  /** Runs a step that may refuse a file or a mesh, and blames the value at `path` if it does. */
  attempt<Result>(path: CasePath, step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      return this.blame(path, error);
    }
  }

  /** Makes faults of an error about a file or a mesh, and throws any other. */
  blame(path: CasePath, error: unknown): undefined {
    if (!(error instanceof FormatError || error instanceof MeshError)) throw error;
    for (const line of error.message.split("\n")) this.fail(path, line);
    return undefined;
  }

  /** Whether a list has one entry for each axis. */
  fits(list: readonly unknown[], dim: number, path: CasePath): boolean {
    if (list.length === dim) return true;
    const hint = list.length > dim ? ". Decimals take a point, not a comma" : "";
    this.fail(path, `has ${plural(list.length, "value")}, but the mesh is ${dim}D${hint}`);
    return false;
  }

  /** Fails a point that lies outside the mesh. Collective. */
  inMesh(point: readonly number[], mesh: Mesh, path: CasePath): void {
    if (this.fits(point, mesh.dim, path) && !onAnyRank(mesh, locatePoint(mesh, point) !== undefined)) {
      this.fail(path, `${pointText(point)} is ${outside(mesh)}`);
    }
  }

  /** Whether an expression uses only the axes that the mesh has. */
  inSpace(expression: Expression, dim: number, path: CasePath): boolean {
    const stray = AXES.slice(dim).find((axis) => expression.variables.includes(axis));
    if (stray) this.fail(path, `uses ${stray}, but the mesh is ${dim}D, with only ${AXES.slice(0, dim).join(" and ")}`);
    return !stray;
  }
}
