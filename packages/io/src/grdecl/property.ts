import { type Mesh, ownsCell, sumOverRanks } from "@dualpore/mesh";
import { FormatError } from "../errors.ts";
import { alongGrid, isAskew } from "./frames.ts";
import type { CornerPoints } from "./grid/corners.ts";
import { readGeometry } from "./grid/geometry.ts";
import { type Half, MILLIDARCY, type Rock } from "./grid/rock.ts";
import { gridAxes, stretch, stretchEvenly, whyUnfit } from "./grid/stretch.ts";
import { arrayValues, type CellValues, permeabilities, tightest, transfer } from "./quantities.ts";
import { MATRIX_ONLY } from "./script/arrays.ts";
import { type GridSize, product } from "./script/box.ts";

/** What to take from a deck. */
export interface PropertyRequest {
  /** An array, in the deck's units. Without one, `role` says what is meant. */
  readonly keyword?: string;
  /**
   * A permeability is all but zero where it is zero or the cell is inactive; without a keyword it is the tensor of
   * PERMX, PERMY and PERMZ in m². A transfer without a keyword is SIGMA times the matrix's PERMX in m².
   */
  readonly role?: "permeability" | "transfer";
  /** Which half of a dual-porosity deck. */
  readonly half?: "matrix" | "fractures";
  /** The size of the grid, for a file with no DIMENS or SPECGRID. */
  readonly grid?: GridSize;
  /** Whether the tensor's axes are each cell's own, and not x, y and z. Only on a deck's own mesh. */
  readonly alongGrid?: boolean;
}

/** A deck's property in the cells of a mesh. */
export interface MeshProperty {
  /** A value for each cell, or a tensor's rows of them. */
  readonly values: Float64Array | (Float64Array | 0)[][];
  readonly warnings: readonly string[];
}

/** The geometry to follow. A fault in it is no reason to refuse the values. */
function geometryIfSound(rock: Rock, warnings: string[]): CornerPoints | undefined {
  try {
    return readGeometry(rock, false);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    warnings.push(`${error.message}. The cells are taken to be all of one size`);
    return undefined;
  }
}

/** One property of a deck, to be put on meshes. */
export class Property {
  private readonly rock: Rock;
  private readonly request: PropertyRequest;
  private readonly half: Half;
  /** The geometry of the deck whose mesh it goes on, cell for cell. Without one it is stretched. */
  private readonly home?: CornerPoints;
  private readonly geometry?: CornerPoints;
  private readonly warnings: string[] = [];

  constructor(rock: Rock, request: PropertyRequest, home?: CornerPoints) {
    const { keyword, role, half } = request;
    this.rock = rock;
    this.request = request;
    this.half = half ?? "matrix";
    this.home = home;
    if (keyword === undefined && !role) rock.fail("give the keyword to read, such as PORO");
    if (rock.arrays.dual && !half && role !== "transfer" && !MATRIX_ONLY.test(keyword ?? "")) {
      rock.fail(`DUALPORO gives ${keyword} for the matrix and again for the fractures; use it under macro or micro`);
    }
    if (request.alongGrid && (!home || keyword !== undefined || role !== "permeability")) {
      rock.fail("only a permeability with no keyword, on the deck's own mesh, can follow the grid's axes");
    }
    // Faults in the file show now, whether or not there is a mesh.
    this.components([0], []);
    if (
      role === "permeability" &&
      /^PERM[XY]$/.test(keyword ?? "") &&
      rock.get("NTG", this.half)?.some((x) => x !== 1)
    ) {
      this.warnings.push(rock.note(`NTG is not applied to ${keyword}; it is to a permeability with no keyword`));
    }
    if (!home) this.geometry = geometryIfSound(rock, this.warnings);
  }

  /** Collective. */
  on(mesh: Mesh): MeshProperty {
    const { rock, request, home } = this;
    const warnings = [...this.warnings];
    const cells = this.cellsUnder(mesh, warnings);
    const count = (test: (at: number) => boolean): number => {
      let sum = 0;
      for (let at = 0; at < cells.length; at++) if (test(at) && ownsCell(mesh, at)) sum++;
      return sumOverRanks(mesh, [sum])[0];
    };
    const components = this.components(gridAxes(rock.size, mesh.dim), warnings);
    const isActive = home ? rock.isActive(this.half) : rock.isSwitchedOn(this.half);
    const conducts = request.role === "permeability";
    const columns = components.map((values) => {
      const column = new Float64Array(cells.length);
      for (let at = 0; at < cells.length; at++) if (!conducts || isActive(cells[at])) column[at] = values(cells[at]);
      return column;
    });
    const inactive = count((at) => !isActive(cells[at]));
    const name = `${rock.arrays.dual ? `the ${this.half}${this.half === "matrix" ? "'s" : "'"} ` : ""}${request.keyword ?? request.role}`;
    if (!columns.every((values) => values.every(Number.isFinite))) rock.fail(`${name} comes to too large a number`);
    const gridCells = home ? 0 : product(rock.size);
    if (count(() => true) < 0.9 * gridCells && this.varies(components, gridCells))
      warnings.push(
        rock.note(
          `${name} is given on more cells than the mesh has, each of which takes the value at its centre; the others are lost`,
        ),
      );
    if (conducts) {
      const closed = count((at) => columns.some((values) => values[at] === 0));
      const least = closed > 0 ? this.standIn(components, isActive) : 0;
      for (const values of closed > 0 ? columns : []) for (let at = 0; at < values.length; at++) values[at] ||= least;
      const cause = inactive > 0 ? `is zero, or ACTNUM${home ? " or PORO" : ""} is,` : "is zero";
      const where = `in ${closed} of the mesh's cells; ${Number(least.toPrecision(3))} stands for it`;
      if (closed > 0) warnings.push(rock.note(`${name} ${cause} ${where}`));
    } else if (inactive > 0 && !home) {
      warnings.push(rock.note(`ACTNUM switches off ${inactive} of the mesh's cells, which take ${name} all the same`));
    }
    if (!conducts || request.keyword !== undefined) return { values: columns[0], warnings };
    if (home && request.alongGrid) return { values: alongGrid(home, cells, columns), warnings };
    const askew = home
      ? count((at) =>
          isAskew(
            home,
            cells[at],
            columns.map((values) => values[at]),
          ),
        )
      : 0;
    if (askew > 0) {
      warnings.push(
        rock.note(
          `${name} is taken along x, y and z, but ${askew} of the mesh's cells dip or turn enough to change their flow ` +
            "by a tenth; axes: grid takes it along the cells, as Eclipse does",
        ),
      );
    }
    return { values: columns.map((values, i) => columns.map((_, j) => (i === j ? values : 0))), warnings };
  }

  private components(axes: readonly number[], warnings: string[]): CellValues[] {
    const { keyword, role } = this.request;
    if (keyword !== undefined) return [arrayValues(this.rock, keyword, this.half)];
    return role === "transfer" ? [transfer(this.rock)] : permeabilities(this.rock, this.half, axes, warnings);
  }

  private varies(components: readonly CellValues[], cells: number): boolean {
    return components.some((values) => {
      for (let cell = 1; cell < cells; cell++) if (values(cell) !== values(0)) return true;
      return false;
    });
  }

  private standIn(components: readonly CellValues[], isActive: (cell: number) => boolean): number {
    const nanodarcy = 1e-6 * (this.request.keyword === undefined ? MILLIDARCY : 1);
    return tightest(this.rock, components, isActive) || nanodarcy;
  }

  private cellsUnder(mesh: Mesh, warnings: string[]): Int32Array {
    const { rock, geometry } = this;
    if (this.home) return mesh.cellTags ?? rock.fail("the mesh is not the deck's own");
    const fault = whyUnfit(rock.size, mesh.dim);
    if (fault) rock.fail(`the grid of ${rock.size.join(" × ")} cells ${fault}`);
    if (!geometry) return stretchEvenly(mesh, rock.size);
    const { cells, warning } = stretch(mesh, geometry);
    warnings.push(...geometry.warnings);
    if (warning) warnings.push(rock.note(warning));
    return cells;
  }
}
