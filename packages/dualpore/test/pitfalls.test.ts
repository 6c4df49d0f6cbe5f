import { expect, test } from "vitest";
import { checkCase, parseCase } from "../src/index.ts";

const MAP = `
mesh: { box: [100, 40], divisions: [10, 4], cell: triangle, interfaces: { pile: abs(x - 50) < 1e-9 && y > 20 } }
macro: { conductivity: 1, walls: [pile], boundary: { left: { head: 1 } } }`;
const SECTION = ["viscosity=1", "macro={ permeability: 1, recharge: 1, boundary: { left: { pressure: 1 } } }"];

const raster = (valueAt: (column: number) => number) =>
  `ncols 100 nrows 40 xllcorner 0 yllcorner 0 cellsize 1 ${Array.from({ length: 4000 }, (_, k) => valueAt(k % 100)).join(" ")}`;
const deck = (flag: string) => `DIMENS\n2 1 2 /\n${flag}\nNODPPM\nPERMX\n4*5 /\n`;
const FILES = {
  "smooth.asc": raster((column) => 10 + column / 10),
  "channel.asc": raster((column) => (column === 41 ? 1000 : 1)),
  "dyke.asc": raster((column) => (column === 41 ? 1e-3 : 1)),
  "fine.inc": `PERMX\n${Array.from({ length: 400 }, (_, k) => 1 + (k % 7)).join(" ")} /\n`,
  "even.inc": "PERMX\n400*3 /\n",
  "poro.DATA": deck("DUALPORO"),
  "perm.DATA": deck("DUALPERM"),
};
const fromGrid = (file: string) => [`macro.conductivity={ grdecl: ${file}, keyword: PERMX, grid: [40, 10, 1] }`];
const matrix = (file: string) => ["exchange=1", `micro.conductivity={ grdecl: ${file}, keyword: PERMX }`];

const warningsOf = async (set: string[]) =>
  (await checkCase(parseCase(MAP, { set }), { readFile: (path) => new TextEncoder().encode(FILES[path]) })).warnings;

test.each([
  ["uses t but is steady", ["macro.recharge=t"], ["macro.recharge=t", "time.end=1"]],
  ["macro.recharge enters every cell", [...SECTION, "bodyForce=[0, -1]"], SECTION],
  ['(50, 33) is on the wall "pile"', ["probes=[[50, 33]]"], ["probes=[[50.01, 33], [50, 13]]"]],
  ['(50, 30) is on the wall "pile"', ["probes=[[50, 30]]"], ["probes=[[50, 10]]"]],
  ["mesh.regions.bed is made of whole cells", ["mesh.regions.bed=abs(x - 50) < 6"], ["mesh.regions.bed=x + y < 75"]],
  [
    "channel.asc has detail",
    ["macro.conductivity={ raster: channel.asc }"],
    ["macro.conductivity={ raster: smooth.asc }"],
  ],
  ["dyke.asc has detail", ["macro.conductivity={ raster: dyke.asc }"], []],
  ["PERMX is given on more cells than the mesh has", fromGrid("fine.inc"), fromGrid("even.inc")],
  ["Eclipse's matrix does not conduct", matrix("poro.DATA"), matrix("perm.DATA")],
])("a case is told that %s, and its near twin is not", async (text, doubtful, sound) => {
  expect(await warningsOf(doubtful)).toEqual([expect.stringContaining(text)]);
  expect(await warningsOf(sound)).toEqual([]);
});
