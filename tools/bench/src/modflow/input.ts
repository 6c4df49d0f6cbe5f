// Writes the input of MODFLOW 6.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Each block's lines, by its name. */
export type Blocks = Record<string, readonly string[]>;
/** Files by their type, such as `npf`. What follows a hyphen tells two of one type apart. */
export type Packages = Record<string, Blocks>;

export function writeFiles(folder: string, files: Record<string, Blocks>): void {
  mkdirSync(folder, { recursive: true });
  for (const [name, blocks] of Object.entries(files)) {
    const lines = Object.entries(blocks).flatMap(([title, lines]) => [
      `BEGIN ${title}`,
      ...lines,
      `END ${title.split(" ")[0]}`,
    ]);
    writeFileSync(join(folder, name), `${lines.join("\n")}\n`);
  }
}

export function arrays(values: Record<string, number | readonly number[]>): string[] {
  return Object.entries(values).flatMap(([name, value]) =>
    typeof value === "number" ? [name, `CONSTANT ${value}`] : [name, "INTERNAL", ...value.map(String)],
  );
}

export function gridData(values: Record<string, number | readonly number[]>, ...options: string[]): Blocks {
  return { OPTIONS: options, GRIDDATA: arrays(values) };
}

/** A package that lists its cells. */
export function listed(rows: readonly string[], ...options: string[]): Blocks {
  return { OPTIONS: options, DIMENSIONS: [`MAXBOUND ${rows.length}`], "PERIOD 1": rows };
}

export interface Cell {
  /** Its layer, row and column. */
  readonly id: string;
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

/** Equal cells, of which the lowest in x and y has its centre at the origin. Rows run down y, and layers down from the `top`. */
export class Grid {
  readonly cells: Cell[] = [];
  readonly dis: Blocks;

  constructor([columns, rows, layers]: readonly number[], [dx, dy, dz]: readonly number[], top: number) {
    for (let k = 0; k < layers; k++)
      for (let j = 0; j < rows; j++)
        for (let i = 0; i < columns; i++)
          this.cells.push({
            id: `${k + 1} ${j + 1} ${i + 1}`,
            x: i * dx,
            y: (rows - 1 - j) * dy,
            z: top - (k + 0.5) * dz,
          });
    this.dis = {
      DIMENSIONS: [`NLAY ${layers}`, `NROW ${rows}`, `NCOL ${columns}`],
      GRIDDATA: arrays({ DELR: dx, DELC: dy, TOP: top, BOTM: this.cells.map(({ z }) => z - dz / 2) }),
    };
  }

  /** The cell whose centre has these first coordinates. */
  at(...point: number[]): string {
    const cell = this.cells.find(({ x, y, z }) => point.every((part, axis) => Math.abs(part - [x, y, z][axis]) < 1e-9));
    if (!cell) throw new RangeError(`no cell has its centre at ${point.join(", ")}`);
    return cell.id;
  }

  /** A line of a list for each cell that is `chosen`. */
  where(chosen: (cell: Cell) => boolean, values: string | number): string[] {
    return this.cells.filter(chosen).map(({ id }) => `${id} ${values}`);
  }

  /** The package that writes a quantity at some points to answers.csv. */
  observing(quantity: string, points: readonly number[][]): Blocks {
    return { "CONTINUOUS FILEOUT answers.csv": points.map((point, k) => `at${k} ${quantity} ${this.at(...point)}`) };
  }
}
