import { createMesh, type Mesh, MeshError, meshPart, type Ranks } from "@dualpore/mesh";
import { FormatError } from "../errors.ts";
import { decodeText } from "../text.ts";
import { type DeckFault, multipliedFaults, withFaults } from "./faults.ts";
import type { CornerPoints } from "./grid/corners.ts";
import { readGeometry } from "./grid/geometry.ts";
import { Rock } from "./grid/rock.ts";
import { meshInput } from "./mesh/mesh.ts";
import { type MeshProperty, Property, type PropertyRequest } from "./property.ts";
import { Arrays } from "./script/arrays.ts";
import type { GridSize } from "./script/box.ts";
import { fail, noteAt, numberAt, type Source } from "./script/scanner.ts";
import { readScript, type Script } from "./script/script.ts";
import { sizeOf } from "./script/size.ts";
import { unappliedWarnings } from "./script/unapplied.ts";

/** How `readDeck` gets at the files that a deck includes, and how much it may hold. */
export interface DeckOptions {
  /** Gives a file that the deck includes. Its path starts from where `fileName` does. */
  readonly readFile?: (path: string) => Uint8Array | Promise<Uint8Array>;
  /** Bytes. Arrays that would take more than half are refused before they are made. Default: no limit. */
  readonly memoryLimit?: number;
}

/** An Eclipse deck or GRDECL file. Its arrays are checked and made as they are needed, so all here may throw `FormatError`. */
export interface Deck {
  has(keyword: string): boolean;
  /**
   * The active and permeable cells, in metres, with z = −depth, joined across faults wherever they touch. `cellTags`
   * has each one's index in the grid, and each of FAULTS is an interface. `refuse` may give a reason not to make so many cells. With `ranks` it gives this
   * rank's part, as `meshPart` does.
   */
  mesh(options?: { readonly ranks?: Ranks; readonly refuse?: (cells: number) => string | undefined }): Mesh;
  /**
   * Makes the function that puts a property on a mesh: cell for cell if the mesh comes from `meshDeck` and the grids are
   * of one size, and otherwise stretched over its bounding box. That function is collective.
   */
  property(request: PropertyRequest, meshDeck?: Deck): (mesh: Mesh) => MeshProperty;
  /** The faults whose transmissibility MULTFLT changes. Once they are asked for, `warnings` takes them to be applied. */
  faults(): DeckFault[];
  /** What the deck has that would change a flow and is not applied, and the files that could not be read. */
  warnings(): string[];
}

class ScriptedDeck implements Deck {
  private readonly script: Script;
  private readonly memoryLimit: number;
  private readonly rocks = new Map<string, Rock>();
  private readonly used = new Set<string>();
  private corners?: CornerPoints;

  constructor(script: Script, memoryLimit: number) {
    this.script = script;
    this.memoryLimit = memoryLimit;
  }

  has(keyword: string): boolean {
    return this.script.keywords.has(keyword);
  }

  mesh({ ranks, refuse }: Parameters<Deck["mesh"]>[0] = {}): Mesh {
    const grid = this.geometry();
    const rock = this.rock();
    const { input, warnings } = meshInput(rock, grid, refuse);
    const axes = rock.record("MAPAXES");
    const [x1, y1, x, y, x2, y2] = [0, 1, 2, 3, 4, 5].map((item) => (axes ? numberAt(axes, item, 0) : 0));
    if (axes && (x !== 0 || y !== 0 || x1 !== 0 || y2 !== 0 || y1 < 0 || x2 < 0)) {
      warnings.push(noteAt(axes, "MAPAXES is not applied; x and y are the grid's own, not the map's"));
    }
    try {
      const mesh = ranks ? meshPart(input, ranks) : createMesh(input);
      // Its own warnings could only be of the boundary's faces where cells pinch out or are left out.
      return { ...withFaults(mesh, rock), warnings: [...grid.warnings, ...warnings] };
    } catch (cause) {
      if (!(cause instanceof MeshError)) throw cause;
      throw new FormatError(this.script.fileName, cause.message, { cause });
    }
  }

  property(request: PropertyRequest, meshDeck?: Deck): (mesh: Mesh) => MeshProperty {
    const keyword = request.keyword?.trim().toUpperCase();
    const home = meshDeck instanceof ScriptedDeck ? meshDeck.geometry() : undefined;
    const rock = this.rock(request.grid ?? sizeOf(this.script) ?? home?.size, ", and no grid is given");
    const property = new Property(
      rock,
      { ...request, keyword },
      rock.size.join() === home?.size.join() ? home : undefined,
    );
    if (keyword !== undefined) this.used.add(keyword);
    return (mesh) => property.on(mesh);
  }

  faults(): DeckFault[] {
    this.used.add("MULTFLT");
    return this.has("MULTFLT") ? multipliedFaults(this.rock(), this.geometry()) : [];
  }

  warnings(): string[] {
    const unread = this.script.gaps.filter(({ early }) => early);
    return [
      ...unread.map(({ place, reason }) => noteAt(place, `${reason}, so any geometry or ACTNUM in it plays no part`)),
      ...unappliedWarnings(this.script, this.used),
    ];
  }

  private rock(given?: GridSize, more = ""): Rock {
    const { script, rocks } = this;
    const size = sizeOf(script, given);
    if (!size) {
      const [gap] = script.gaps;
      if (gap) fail(gap.place, `${gap.reason}, and it could give the size of the grid`);
      throw new FormatError(
        script.fileName,
        `the size of the grid is not known: the file has no DIMENS or SPECGRID${more}`,
      );
    }
    if (!rocks.has(size.join())) rocks.set(size.join(), new Rock(new Arrays(script, size, this.memoryLimit)));
    return rocks.get(size.join()) as Rock;
  }

  private geometry(): CornerPoints {
    const gap = this.script.gaps.find(({ early }) => early);
    if (gap) fail(gap.place, `${gap.reason}, and it could change the grid`);
    const binary = this.script.keywords.get("GDFILE");
    if (binary) fail(binary, "GDFILE's binary grid is not read; export it as COORD and ZCORN");
    const rock = this.rock();
    this.corners ??= readGeometry(rock, true) ?? rock.fail("the grid needs COORD and ZCORN, or DX, DY and DZ");
    return this.corners;
  }
}

async function readIncluded(path: string, { readFile }: DeckOptions): Promise<Source | string> {
  if (!readFile) return "INCLUDE is not followed without the option readFile";
  try {
    return { fileName: path, text: decodeText(await readFile(path), path) };
  } catch (error) {
    return `INCLUDE cannot read ${JSON.stringify(path)}: ${error instanceof Error ? error.message : error}`;
  }
}

/**
 * Reads an Eclipse deck or a GRDECL file as far as its SUMMARY or SCHEDULE, with the files that it includes.
 * @throws {FormatError} for a fault in its structure.
 */
export async function readDeck(
  bytes: Uint8Array,
  fileName: string = "GRDECL",
  options: DeckOptions = {},
): Promise<Deck> {
  const reading = readScript({ fileName, text: decodeText(bytes, fileName) });
  const included = new Map<string, Source | string>();
  let next = reading.next();
  while (!next.done) {
    const source = included.get(next.value) ?? (await readIncluded(next.value, options));
    included.set(next.value, source);
    next = reading.next(source);
  }
  return new ScriptedDeck(next.value, options.memoryLimit ?? Number.POSITIVE_INFINITY);
}
