import { type Half, MILLIDARCY, type Rock } from "./grid/rock.ts";
import { MATRIX_ONLY } from "./script/arrays.ts";
import { cellText, product } from "./script/box.ts";
import { fail, numberAt } from "./script/scanner.ts";

/** A value in each of a grid's cells. */
export type CellValues = (cell: number) => number;

/** No permeability is stood in for by this share of the largest, or by the least there is if that is less. */
const TIGHT = 1e-8;

/** One of a deck's arrays. Of the fractures' permeability, Eclipse takes the share that their porosity gives it. */
export function arrayValues(rock: Rock, name: string, half: Half): CellValues {
  const { dual, size } = rock.arrays;
  const own = MATRIX_ONLY.test(name) ? "matrix" : half;
  const values = rock.need(name, own);
  const offset = dual && own === "fractures" ? product(rock.size) : 0;
  const read: CellValues = (cell) =>
    Number.isFinite(values[cell])
      ? values[cell]
      : rock.fail(
          `${name} has no ${Number.isNaN(values[cell]) ? "" : "finite "}value in the cell ${cellText(offset + cell, size)}`,
        );
  if (offset === 0 || !/^PERM[XYZ]$/.test(name) || rock.record("NODPPM")) return read;
  if (!rock.record("PORO"))
    rock.fail(`DUALPORO without NODPPM multiplies the fractures' ${name} by PORO, which is missing`);
  const porosity = arrayValues(rock, "PORO", half);
  return (cell) => read(cell) * porosity(cell);
}

/** The permeability along i, j and k in m², with NTG on the first two. One that the deck lacks is that along i. */
export function permeabilities(rock: Rock, half: Half, axes: readonly number[], warnings: string[]): CellValues[] {
  const net = rock.get("NTG", half);
  return axes.map((axis) => {
    const name = `PERM${"XYZ"[axis]}`;
    const values = arrayValues(rock, rock.record(name) ? name : "PERMX", half);
    if (!rock.record(name)) warnings.push(rock.note(`${name} is not given, so PERMX stands for it`));
    return (cell) => MILLIDARCY * values(cell) * (axis < 2 ? (net?.[cell] ?? 1) : 1);
  });
}

/** The shape factor times the matrix's permeability along i, which is how Eclipse couples the two halves of a cell. */
export function transfer(rock: Rock): CellValues {
  const uniform = rock.record("SIGMA");
  if (!rock.arrays.dual || !(uniform || rock.record("SIGMAV"))) {
    rock.fail("a transfer coefficient needs a DUALPORO or DUALPERM deck with SIGMA or SIGMAV");
  }
  if (uniform && uniform.items.length > 1) fail(uniform, "SIGMA takes one number, whose decimals have a point");
  const sigma = uniform && numberAt(uniform, 0);
  const shape = sigma === undefined || rock.record("SIGMAV") ? arrayValues(rock, "SIGMAV", "matrix") : () => sigma;
  const permeability = arrayValues(rock, "PERMX", "matrix");
  const [matrix, fractures] = rock.halves.map((half) => rock.isActive(half));
  const factor = MILLIDARCY / rock.unit() ** 2;
  return (cell) => (matrix(cell) && fractures(cell) ? factor * shape(cell) * permeability(cell) : 0);
}

/** A permeability far below all others among the active cells, for where there is none: the equations need one. */
export function tightest(rock: Rock, components: readonly CellValues[], isActive: (cell: number) => boolean): number {
  let [least, most] = [Number.POSITIVE_INFINITY, 0];
  for (let cell = 0; cell < product(rock.size); cell++) {
    for (const values of isActive(cell) ? components : []) {
      const value = values(cell);
      if (value > 0) [least, most] = [Math.min(least, value), Math.max(most, value)];
    }
  }
  return Math.min(least, TIGHT * most);
}
