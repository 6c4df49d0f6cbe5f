import { cellText, indicesOf, product } from "../script/box.ts";
import type { Place } from "../script/scanner.ts";
import { CornerPoints } from "./corners.ts";
import type { Rock } from "./rock.ts";

/** A size of each cell along one axis, by DX or DXV and the like. One that is missing is that of the cell above. */
function lengths(rock: Rock, axis: number, otherwise?: number): (cell: number) => number {
  const { size, arrays } = rock;
  const name = `D${"XYZ"[axis]}`;
  const list = arrays.list(`${name}V`, arrays.size[axis], size[axis]);
  const values = list ? undefined : rock.get(name, "matrix");
  const layer = size[0] * size[1];
  for (let cell = layer; values && cell < values.length; cell++) {
    if (Number.isNaN(values[cell])) values[cell] = values[cell - layer];
  }
  return (cell) => {
    const length = list?.[indicesOf(cell, size)[axis]] ?? values?.[cell] ?? otherwise;
    if (length === undefined) return rock.fail(`the grid needs COORD and ZCORN, or DX, DY and DZ; ${name} is missing`);
    if (length >= 0 && length < Number.POSITIVE_INFINITY) return length;
    return rock.fail(`${name} ${length < 0 ? "is negative" : "has no value"} in the cell ${cellText(cell, size)}`);
  };
}

/** Where the cells' sides are along x or y. */
function sides(rock: Rock, axis: number, otherwise?: number): number[] {
  const { size } = rock;
  const length = lengths(rock, axis, otherwise);
  const stride = axis === 0 ? 1 : size[0];
  const widths = Array.from({ length: size[axis] }, (_, index) => length(index * stride));
  for (let cell = 0; cell < product(size); cell++) {
    const width = widths[Math.floor(cell / stride) % size[axis]];
    if (Math.abs(length(cell) - width) <= 1e-6 * width) continue;
    const [name, index] = [`D${"XY"[axis]}`, "ij"[axis]];
    rock.fail(
      `${name} is ${length(cell)} in the cell ${cellText(cell, size)} and ${width} in another of that ${index}, ` +
        "so the cells do not fit together; export the grid as COORD and ZCORN",
    );
  }
  const places = [0];
  for (const width of widths) places.push(places[places.length - 1] + width);
  return places;
}

/** How often a layer steps up or down between columns, and how often it then goes on in the same way. */
function countSteps(grid: CornerPoints, present: (cell: number) => boolean): { steps: number; stairs: number } {
  const { size } = grid;
  let [steps, stairs] = [0, 0];
  for (const [axis, stride] of [1, size[0]].entries()) {
    const stepAfter = (cell: number, corner: number): number => {
      if (Math.floor(cell / stride) % size[axis] === size[axis] - 1) return 0;
      const rise = grid.depth(cell + stride, corner) - grid.depth(cell, corner);
      return Math.abs(rise) > 1e-6 && present(cell) && present(cell + stride) ? Math.sign(rise) : 0;
    };
    for (let cell = 0; cell < product(size); cell++) {
      for (let corner = 0; corner < 8; corner += 4) {
        const step = stepAfter(cell, corner);
        steps += Math.abs(step);
        if (step !== 0 && stepAfter(cell + stride, corner) !== 0) stairs++;
      }
    }
  }
  return { steps, stairs };
}

/** Gives the columns about each pillar one set of depths there: their mean, with the nearer counting for more. */
function smooth(
  grid: CornerPoints,
  depths: Float64Array,
  places: number[][],
  present: (cell: number) => boolean,
): void {
  const [nx, ny, nz] = grid.size;
  const [xs, ys] = places;
  for (let pillar = 0; pillar < (nx + 1) * (ny + 1); pillar++) {
    const around = [0, 1, 2, 3]
      .map((corner) => ({
        corner,
        i: (pillar % (nx + 1)) - (corner & 1),
        j: Math.floor(pillar / (nx + 1)) - (corner >> 1),
      }))
      .filter(({ i, j }) => i >= 0 && i < nx && j >= 0 && j < ny)
      .map(({ corner, i, j }) => ({
        corner,
        column: i + nx * j,
        weight: 1 / ((xs[i + 1] - xs[i]) * (ys[j + 1] - ys[j])),
      }))
      .filter(({ weight }) => Number.isFinite(weight));
    const layers = Array.from({ length: nz }, (_, k) => k * nx * ny);
    const used = around.filter(({ column }) => layers.some((first) => present(first + column)));
    const total = used.reduce((sum, { weight }) => sum + weight, 0);
    for (const first of used.length > 0 ? layers : []) {
      for (const side of [0, 4]) {
        const slots = used.map(({ corner, column }) => grid.slot(first + column, corner + side));
        const mean = used.reduce((sum, { weight }, at) => sum + (weight / total) * depths[slots[at]], 0);
        for (const slot of slots) depths[slot] = mean;
      }
    }
  }
}

/** The corners of a grid that is given by the sizes of its cells. A size that it lacks is `otherwise`, or a fault. */
export function fromBlocks(rock: Rock, place: Place, otherwise?: number): CornerPoints {
  const { size, arrays } = rock;
  const [nx, ny] = size;
  const unit = rock.gridUnit();
  const places = [0, 1].map((axis) => sides(rock, axis, otherwise));
  const pillars = arrays.allocate(6 * (nx + 1) * (ny + 1), place, "the geometry");
  for (let at = 0; at < pillars.length; at += 3) {
    const pillar = Math.floor(at / 6);
    pillars.set([unit * places[0][pillar % (nx + 1)], unit * places[1][Math.floor(pillar / (nx + 1))]], at);
  }
  const depths = arrays.allocate(8 * product(size), place, "the geometry");
  const grid = new CornerPoints(size, pillars, depths);
  const [thickness, tops] = [lengths(rock, 2, otherwise), rock.get("TOPS", "matrix")];
  const surface = arrays.list("DEPTHZ", (nx + 1) * (ny + 1));
  for (let cell = 0; cell < product(size); cell++) {
    const [top, height] = [unit * (tops?.[cell] ?? Number.NaN), unit * thickness(cell)];
    const first = cell < nx * ny;
    if (tops && first && !Number.isFinite(top)) rock.fail(`TOPS has no value in the cell ${cellText(cell, size)}`);
    for (let corner = 0; corner < 4; corner++) {
      const above = first ? unit * (surface?.[grid.pillar(cell, corner)] ?? 0) : grid.depth(cell - nx * ny, corner + 4);
      const depth = Number.isFinite(top) ? top : above;
      depths[grid.slot(cell, corner)] = depth;
      depths[grid.slot(cell, corner + 4)] = depth + height;
    }
  }
  const switches = rock.halves.map((half) => rock.isSwitchedOn(half));
  const present = (cell: number): boolean => switches.some((isOn) => isOn(cell));
  const { steps, stairs } = surface ? { steps: 0, stairs: 0 } : countSteps(grid, present);
  const subject = "by TOPS and DZ, the layers step from column to column";
  // Level blocks are how such a deck writes a dip, and also how it writes a fault.
  if (2 * stairs > steps) {
    smooth(grid, depths, places, present);
    grid.warnings.push(rock.note(`${subject}; that is read as a dip, and each corner takes its columns' mean depth`));
  } else if (steps > 0) {
    grid.warnings.push(
      rock.note(
        `${subject}; that is read as faults, where layers join those that they touch. Eclipse joins each to itself`,
      ),
    );
  }
  return grid;
}
