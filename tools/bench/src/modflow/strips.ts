// The packages of flow, each on a strip that is one row of cells. No two of its lengths are alike, so a wrong factor shows.
import type { Case } from "dualpore";
import type { Check } from "./check.ts";
import { type Cell, Grid, gridData, listed, type Packages } from "./input.ts";

const [DX, DY, THICKNESS, K] = [10, 25, 12, 5];
const AREA = DX * DY;
const grid = new Grid([101, 1, 1], [DX, DY, THICKNESS], THICKNESS);
const PROBES = [200, 450, 700, 900].map((x) => [x, 0]);
const inField = ({ x }: Cell): boolean => x > 295 && x < 595;

/** The mesh ends at the centres of the end cells, where MODFLOW's conditions hold. */
const MESH = {
  ...{ origin: [0, -DY / 2], box: [1000, DY], divisions: [200, 1], cell: "quadrilateral" },
  ...{ regions: { field: "x > 295 && x < 595" }, interfaces: { across: "abs(x - 505) < 1", bank: "abs(x - 500) < 1" } },
} as const;

/** A confined strip whose left end is held at a head of 20, with some more packages and the keys that stand for them. */
function strip(packages: Packages, macro: object, others: object = {}): Check {
  const { boundary, ...rest } = macro as { boundary?: object };
  return {
    flow: {
      dis: grid.dis,
      ic: gridData({ STRT: 20 }),
      npf: gridData({ ICELLTYPE: 0, K }),
      chd: listed([`${grid.at(0)} 20`]),
      obs: grid.observing("HEAD", PROBES),
      ...packages,
    },
    case: {
      ...{ mesh: MESH, thickness: THICKNESS, method: { family: "primal" }, probes: PROBES },
      macro: { conductivity: K, boundary: { left: { head: 20 }, ...boundary }, ...rest },
      ...others,
    } as Case,
    datum: 20,
  };
}

const RIGHT = { package: { "chd-right": listed([`${grid.at(1000)} 23`]) }, boundary: { right: { head: 23 } } };
const RAIN = { rch: listed(grid.where(inField, 0.002)) };
const rain = { recharge: { regions: { field: 0.002, rest: 0 } } };

function barrier(characteristic: number): Packages {
  const hfb = { DIMENSIONS: ["MAXHFB 1"], "PERIOD 1": [`${grid.at(500)} ${grid.at(510)} ${characteristic}`] };
  return { ...RIGHT.package, hfb };
}

/** The same strip with a water table, which the rain raises from 8 to above the top of its cells. */
function convertible(packages: Packages, macro: object, others: object = {}): Check {
  const npf = gridData({ ICELLTYPE: 1, K });
  const check = strip(
    { ic: gridData({ STRT: 8 }), npf, chd: listed([`${grid.at(0)} 8`]), ...packages },
    { boundary: { left: { head: 8 } }, ...macro },
    { thickness: undefined, bottom: 0, top: THICKNESS, ...others },
  );
  return { ...check, newton: true, datum: 8 };
}

const TRANSIENT = { "PERIOD 1": ["TRANSIENT"] };

export const STRIPS: Record<string, Check> = {
  "DIS, NPF, CHD and RCH": strip({ ...RAIN, ...RIGHT.package }, { ...rain, boundary: RIGHT.boundary }),
  "CHD inside": strip(
    { "chd-inside": listed([`${grid.at(500)} 23`]) },
    { leakage: { held: { line: "bank", head: 23, conductance: 1e6 } } },
  ),
  "GHB on a side": strip(
    { ghb: listed([`${grid.at(1000)} 25 2`]) },
    { boundary: { right: { head: 25, conductance: 2 / (DY * THICKNESS) } } },
  ),
  "GHB in an area": strip(
    { ghb: listed(grid.where(inField, "25 0.1")) },
    { leakage: { bed: { region: "field", head: 25, conductance: 0.1 / AREA } } },
  ),
  "RIV along a line": strip(
    { riv: listed([`${grid.at(500)} 24 3 15`]) },
    { leakage: { river: { line: "bank", head: 24, bottom: 15, conductance: 3 / DY } } },
  ),
  "RIV, perched in part": strip(
    { riv: listed(grid.where(inField, "24 0.2 22.5")) },
    { leakage: { river: { region: "field", head: 24, bottom: 22.5, conductance: 0.2 / AREA } } },
  ),
  "DRN, dry in part": strip(
    { ...RIGHT.package, drn: listed(grid.where(inField, "20.8 1")) },
    { boundary: RIGHT.boundary, leakage: { tiles: { region: "field", drain: 20.8, conductance: 1 / AREA } } },
  ),
  "DRN at a point": strip(
    { ...RAIN, drn: listed([`${grid.at(700)} 21 2`]) },
    { ...rain, leakage: { spring: { at: [700, 0], drain: 21, conductance: 2 } } },
  ),
  EVT: strip(
    { evt: { DIMENSIONS: ["MAXBOUND 30", "NSEG 1"], "PERIOD 1": grid.where(inField, "19.5 0.0006 3") } },
    { evaporation: { rate: { regions: { field: 0.0006, rest: 0 } }, surface: 19.5, depth: 3 } },
  ),
  "WEL along a side": strip(
    { wel: listed([`${grid.at(1000)} 4`]) },
    { boundary: { right: { normalVelocity: -4 / (DY * THICKNESS) } } },
  ),
  "HFB, tight": strip(barrier(0), { boundary: RIGHT.boundary, walls: ["across"] }),
  "HFB, leaky": strip(barrier(0.004), {
    boundary: RIGHT.boundary,
    fractures: { across: { aperture: 0.5, conductivity: 0.004 * 0.5 } },
  }),
  "TDIS, IC, TS and STO": {
    ...strip(
      {
        ic: gridData({ STRT: 20.5 }),
        sto: { ...gridData({ ICONVERT: 0, SS: 0.006 }, "STORAGECOEFFICIENT"), ...TRANSIENT },
        rch: listed(grid.where(inField, "rain"), "TS6 FILEIN rain.ts"),
      },
      { initial: 20.5, specificStorage: 0.006 / THICKNESS, recharge: { regions: { field: "rain", rest: 0 } } },
      {
        parameters: {
          rain: {
            series: [
              [0, 0.002],
              [10, 0.0005],
            ],
          },
        },
        time: { end: 30, report: [10, 30] },
      },
    ),
    files: {
      "rain.ts": { ATTRIBUTES: ["NAME rain", "METHOD STEPWISE"], TIMESERIES: ["0 0.002", "10 0.0005", "30 0.0005"] },
    },
    periods: [
      [10, 200, 1],
      [20, 200, 1],
    ],
  },
  "NPF, convertible": convertible(RAIN, rain),
  "STO, convertible": {
    ...convertible(
      { ...RAIN, sto: { ...gridData({ ICONVERT: 1, SS: 1e-3, SY: 0.05 }), ...TRANSIENT } },
      { ...rain, initial: 8, specificStorage: 1e-3, specificYield: 0.05 },
      { time: { end: 400, report: [100, 400] } },
    ),
    periods: [
      [100, 200, 1],
      [300, 200, 1],
    ],
  },
  "OC and the budget": {
    ...strip(
      { ...RAIN, riv: listed([`${grid.at(500)} 21 3 15`]), oc: { OPTIONS: ["BUDGETCSV FILEOUT budget.csv"] } },
      { ...rain, leakage: { river: { line: "bank", head: 21, bottom: 15, conductance: 3 / DY } } },
    ),
    theirs: (table) => {
      const [row] = table("budget.csv");
      return ["CHD(CHD)", "RIV(RIV)", "RCH(RCH)"].map((name) => row[`${name}_IN`] - row[`${name}_OUT`]);
    },
    ours: ({ budget }) => ["left", "river", "recharge"].map((name) => budget?.terms[name] as number),
    datum: 0,
  },
  PRT: {
    ...strip(
      { ...RAIN, ...RIGHT.package, npf: gridData({ ICELLTYPE: 0, K }, "SAVE_SPECIFIC_DISCHARGE", "SAVE_SATURATION") },
      { ...rain, boundary: RIGHT.boundary, porosity: 0.2 },
      { paths: { one: { from: [400, 0], time: 2000 } } },
    ),
    carried: [
      "PRT",
      {
        dis: grid.dis,
        mip: gridData({ POROSITY: 0.2 }),
        prp: {
          OPTIONS: ["STOPTIME 2000"],
          DIMENSIONS: ["NRELEASEPTS 1"],
          PACKAGEDATA: [`1 ${grid.at(400)} 405 12.5 6`],
          "PERIOD 1": ["FIRST"],
        },
        oc: { OPTIONS: ["TRACKCSV FILEOUT track.csv"] },
      },
    ],
    periods: [[2000, 1, 1]],
    theirs: (table) => [Number(table("track.csv").at(-1)?.x) - DX / 2],
    ours: ({ paths }) => [paths?.one[0].to[0] as number],
    datum: 400,
  },
};
