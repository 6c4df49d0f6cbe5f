import type { Mesh } from "@dualpore/mesh";
import type { CasePath } from "../input/issues.ts";
import type { TensorSpec } from "../input/values.ts";
import { quote } from "../words.ts";
import { centreText } from "./cells.ts";
import type { Checker } from "./checker.ts";
import { REST } from "./names.ts";

/** Whether a value has a say in a cell. One inside `regions` has none outside its region. */
export type Reach = (cell: number) => boolean;

/** Which of the named regions gives each cell its value; -1 beyond `reach`. */
export function assignCells(
  regions: Record<string, TensorSpec>,
  path: CasePath,
  reach: Reach,
  mesh: Mesh,
  checker: Checker,
): Int32Array {
  const names = Object.keys(regions);
  const pieceOfCell = new Int32Array(mesh.cellCount).fill(-1);
  for (const [piece, name] of names.entries()) {
    let clashed = false;
    for (const cell of mesh.regions.get(name) ?? []) {
      if (!reach(cell)) continue;
      const other = names[pieceOfCell[cell]];
      if (other === undefined) pieceOfCell[cell] = piece;
      else if (regions[other] !== regions[name] && !clashed) {
        clashed = true;
        const where = `the cell at ${centreText(mesh, cell)}`;
        checker.fail([...path, name], `${where} has two values: it is in ${quote(other)} too`, true);
      }
    }
  }
  const rest = mesh.regions.has(REST) ? -1 : names.indexOf(REST);
  const isBare = (cell: number): boolean => pieceOfCell[cell] < 0 && reach(cell);
  if (rest >= 0) for (let cell = 0; cell < mesh.cellCount; cell++) if (isBare(cell)) pieceOfCell[cell] = rest;
  // A misspelt name has been reported, and explains the cells that it leaves bare.
  if (names.every((name) => mesh.regions.has(name))) reportBare(isBare, path, mesh, checker);
  return pieceOfCell;
}

function reportBare(isBare: Reach, path: CasePath, mesh: Mesh, checker: Checker): void {
  let cell = 0;
  while (cell < mesh.cellCount && !isBare(cell)) cell++;
  if (cell === mesh.cellCount) return;
  const bare = [...mesh.regions.keys()].filter((name) => !!mesh.regions.get(name)?.some(isBare));
  const subject =
    bare.length > 0
      ? `the region${bare.length > 1 ? "s" : ""} ${bare.slice(0, 10).map(quote).join(", ")}`
      : `the cell at ${centreText(mesh, cell)}, which is in no region`;
  checker.fail(path, `no value for ${subject}; "${REST}" gives one to all that is not named`);
}
