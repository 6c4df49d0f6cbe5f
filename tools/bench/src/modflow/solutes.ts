// The packages of transport. Water passes along a column at a Darcy velocity of 0.1.
import type { Case } from "dualpore";
import type { Check } from "./check.ts";
import { Grid, gridData, listed, type Packages } from "./input.ts";

const [DX, DY, THICKNESS, K, POROSITY] = [0.25, 3, 2, 5, 0.25];
const column = new Grid([201, 1, 1], [DX, DY, THICKNESS], THICKNESS);
const PROBES = [5, 10, 20, 30].map((x) => [x, 0]);
const MESH = { origin: [0, -DY / 2], box: [50, DY], divisions: [50, 1], cell: "quadrilateral" };
/** Its cells' edges are those of MODFLOW's in the field. */
const SHIFTED = {
  ...MESH,
  origin: [-7 / 8, -DY / 2],
  box: [51, DY],
  divisions: [51, 1],
  regions: { field: "x > 8.125 && x < 13.125" },
};
const HEADS = { left: { head: 21 }, right: { head: 20 } };
const SAVING = ["SAVE_SPECIFIC_DISCHARGE", "SAVE_SATURATION"];
const PERIODS = [
  [40, 200, 1],
  [60, 200, 1],
] as const;

const FLOW: Packages = {
  dis: column.dis,
  ic: gridData({ STRT: 20 }),
  npf: gridData({ ICELLTYPE: 0, K }, ...SAVING),
  chd: listed([`${column.at(0)} 21`, `${column.at(50)} 20`]),
};
const SOLUTE: Packages = {
  dis: column.dis,
  ic: gridData({ STRT: 0 }),
  adv: { OPTIONS: ["SCHEME CENTRAL"] },
  dsp: gridData({ ALH: 2, ATH1: 0.2 }, "XT3D_OFF"),
  mst: gridData({ POROSITY }),
  ssm: { SOURCES: [] },
  obs: column.observing("CONCENTRATION", PROBES),
};
const HELD = { package: { cnc: listed([`${column.at(0)} 1`]) }, boundary: { left: { concentration: 1 } } };

/** `keys` has those of `transport.macro` as `solute`, and those of the flow's `macro`. */
function along(
  flow: Packages,
  solute: Packages,
  keys: { solute?: object; macro?: object; transport?: object; others?: object },
): Check {
  return {
    flow: { ...FLOW, ...flow },
    carried: ["GWT", { ...SOLUTE, ...solute }],
    periods: PERIODS,
    case: {
      ...{ mesh: MESH, thickness: THICKNESS, method: { family: "primal" }, probes: PROBES },
      macro: { conductivity: K, boundary: HEADS, ...keys.macro },
      transport: { macro: { porosity: POROSITY, dispersivity: [2, 0.2], ...keys.solute }, ...keys.transport },
      time: { end: 100, report: [40, 100] },
      ...keys.others,
    } as Case,
  };
}

/** The same flow on the mesh that has the field. */
function withField(flow: Packages, solute: Packages, keys: { solute?: object; macro?: object }): Check {
  const boundary = { left: { head: 21 + 0.02 * (7 / 8) }, right: { head: 20 - 0.02 / 8 } };
  return along(flow, solute, { ...keys, macro: { boundary, ...keys.macro }, others: { mesh: SHIFTED } });
}

function onField(value: number): object {
  return { regions: { field: value, rest: 0 } };
}

const field = (values: string | number): string[] => column.where(({ x }) => x > 8.125 && x < 13.125, values);
const RETARDATION = 1 + (1600 * 1e-4) / POROSITY;
const VOLFRAC = 0.7;
const [WATER, GRAINS] = [1000 * 4184, 2650 * 800];
const plane = new Grid([101, 41, 1], [0.5, 0.5, THICKNESS], THICKNESS);
const IN_PLANE = [
  [20, 10],
  [20, 13],
  [30, 10],
  [30, 14],
];
const upright = new Grid([1, 1, 41], [1, 1, 0.5], 20.25);
const DEPTHS = [4, 8, 15];
const densityAt = (z: number): number => 1 + 0.025 * (1 - z / 20);

export const SOLUTES: Record<string, Check> = {
  "ADV, DSP and CNC": along(
    {},
    { ...HELD.package, dsp: gridData({ ALH: 1, ATH1: 0.2, DIFFC: 0.3 }, "XT3D_OFF") },
    { solute: { boundary: HELD.boundary, dispersivity: [1, 0.2], diffusion: 0.3 } },
  ),
  "MST, with sorption and decay": along(
    {},
    {
      ...HELD.package,
      mst: gridData(
        { POROSITY, DECAY: 0.03, DECAY_SORBED: 0.005, BULK_DENSITY: 1600, DISTCOEF: 1e-4 },
        ...["FIRST_ORDER_DECAY", "SORPTION LINEAR"],
      ),
    },
    {
      solute: {
        boundary: HELD.boundary,
        retardation: RETARDATION,
        decay: (0.03 + (RETARDATION - 1) * 0.005) / RETARDATION,
      },
    },
  ),
  IST: along(
    {},
    {
      ...HELD.package,
      ist: gridData({ POROSITY: 0.3, VOLFRAC, ZETAIM: 0.004, BULK_DENSITY: 1600, DISTCOEF: 2e-4 }, "SORPTION LINEAR"),
      mst: gridData({ POROSITY, BULK_DENSITY: 1600, DISTCOEF: 1e-4 }, "SORPTION LINEAR"),
    },
    {
      solute: { boundary: HELD.boundary, porosity: (1 - VOLFRAC) * POROSITY, retardation: RETARDATION },
      transport: { exchange: 0.004, micro: { porosity: VOLFRAC * 0.3, retardation: 1 + (1600 * 2e-4) / 0.3 } },
    },
  ),
  "SSM, on a side": along(
    { chd: listed([`${column.at(0)} 21 1`, `${column.at(50)} 20 0`], "AUXILIARY c") },
    { ssm: { SOURCES: ["chd AUX c"] } },
    {
      solute: { boundary: { left: { inflow: 1 } } },
      macro: { boundary: { ...HEADS, left: { head: 21.0025 } } },
      others: { mesh: { ...MESH, origin: [-DX / 2, -DY / 2], box: [50 + DX / 2, DY] } },
    },
  ),
  "SSM, in recharge": withField(
    { rch: listed(field("0.01 3"), "AUXILIARY c") },
    { ssm: { SOURCES: ["rch AUX c"] } },
    { macro: { recharge: onField(0.01), rechargeConcentration: 3 } },
  ),
  "SSM, in a river": withField(
    { riv: listed(field("22 0.005 10 3"), "AUXILIARY c") },
    { ssm: { SOURCES: ["riv AUX c"] } },
    { macro: { leakage: { river: { region: "field", head: 22, conductance: 0.005 / (DX * DY), concentration: 3 } } } },
  ),
  "SSM, with EVT as AUXMIXED": {
    ...withField(
      { evt: { OPTIONS: ["AUXILIARY c"], DIMENSIONS: ["MAXBOUND 20", "NSEG 1"], "PERIOD 1": field("15 0.01 3 0") } },
      { ic: gridData({ STRT: 1 }), ssm: { SOURCES: ["evt AUXMIXED c"] }, ...HELD.package },
      {
        macro: { evaporation: { rate: onField(0.01), surface: 15, depth: 3 } },
        solute: { initial: 1, boundary: HELD.boundary },
      },
    ),
    datum: 1,
  },
  SRC: withField({}, { src: listed(field(0.03)) }, { solute: { source: onField(0.03 / (DX * DY * THICKNESS)) } }),
  "SSM in a well, and ATH1": along(
    {
      dis: plane.dis,
      chd: listed([...plane.where(({ x }) => x === 0, 21), ...plane.where(({ x }) => x === 50, 20)]),
      wel: listed([`${plane.at(10, 10)} 0.1 10`], "AUXILIARY c"),
    },
    {
      dis: plane.dis,
      dsp: gridData({ ALH: 2, ATH1: 0.6 }),
      ssm: { SOURCES: ["wel AUX c"] },
      obs: plane.observing("CONCENTRATION", IN_PLANE),
    },
    {
      solute: { dispersivity: [2, 0.6] },
      others: {
        mesh: { origin: [0, -0.25], box: [50, 20.5], divisions: [25, 10], cell: "quadrilateral" },
        wells: { W: { at: [10, 10], radius: 0.02, rate: 0.1, concentration: 10 } },
        probes: IN_PLANE,
      },
    },
  ),
  BUY: {
    flow: {
      dis: upright.dis,
      ic: gridData({ STRT: 25 }),
      npf: gridData({ ICELLTYPE: 0, K: 1e-3 }, ...SAVING),
      chd: listed([`${upright.at(0, 0, 20)} 25`, `${upright.at(0, 0, 0)} 25.1`]),
      buy: { OPTIONS: ["DENSEREF 1000"], DIMENSIONS: ["NRHOSPECIES 1"], PACKAGEDATA: ["1 25 0 carried c"] },
      obs: upright.observing(
        "HEAD",
        DEPTHS.map((z) => [0, 0, z]),
      ),
    },
    carried: [
      "GWT",
      {
        dis: upright.dis,
        ic: gridData({ STRT: upright.cells.map(({ z }) => 1 - z / 20) }),
        adv: {},
        mst: SOLUTE.mst,
        ssm: SOLUTE.ssm,
      },
    ],
    case: {
      mesh: { box: [1, 20], divisions: [1, 40], cell: "quadrilateral" },
      macro: { conductivity: 1e-3, boundary: { top: { head: 25 }, bottom: { head: 25.1 * densityAt(0) } } },
      transport: { density: "1 + 25 / 1000 * c", macro: { porosity: POROSITY, initial: "1 - y / 20" } },
      time: { end: 1, step: 1 },
      probes: DEPTHS.map((z) => [0.5, z]),
    },
    // MODFLOW's head is the level of the water that is there, and ours that of fresh water.
    ours: ({ probes }) => DEPTHS.map((z, k) => z + ((probes[k].h1 as number) - z) / densityAt(z)),
    datum: 25,
  },
  GWE: {
    ...along(
      {},
      {},
      {
        solute: {
          boundary: HELD.boundary,
          retardation: 1 + ((1 - POROSITY) * GRAINS) / (POROSITY * WATER),
          diffusion: (POROSITY * 5e4 + (1 - POROSITY) * 2.5e5) / (POROSITY * WATER),
        },
      },
    ),
    carried: [
      "GWE",
      {
        ...{ dis: column.dis, ic: SOLUTE.ic, adv: SOLUTE.adv, ssm: SOLUTE.ssm, ctp: HELD.package.cnc },
        cnd: gridData({ ALH: 2, ATH1: 0.2, KTW: 5e4, KTS: 2.5e5 }, "XT3D_OFF"),
        est: gridData({ POROSITY, HEAT_CAPACITY_SOLID: 800, DENSITY_SOLID: 2650 }),
        obs: column.observing("TEMPERATURE", PROBES),
      },
    ],
  },
};
