// The packages that need a map, a section or a solid.
import type { Case } from "dualpore";
import type { Check } from "./check.ts";
import { arrays, type Blocks, type Cell, Grid, gridData, listed, type Packages } from "./input.ts";

const [DX, THICKNESS, K, RADIUS] = [5, 12, 5, 0.15];
const map = new Grid([81, 81, 1], [DX, DX, THICKNESS], THICKNESS);
const PROBES = [
  [260, 200],
  [200, 260],
  [250, 250],
  [150, 250],
];
const SQUARE = { box: [400, 400], divisions: [20, 20], cell: "quadrilateral" };
const onRim = ({ x, y }: Cell): boolean => x % 400 === 0 || y % 400 === 0;

/** A square of 400 m whose rim is held at a head of 20, with a well in its middle. */
function square(packages: Packages, macro: object, well: object, others: object = {}): Check {
  return {
    flow: {
      dis: map.dis,
      ic: gridData({ STRT: 20 }),
      npf: gridData({ ICELLTYPE: 0, K }),
      chd: listed(map.where(onRim, 20)),
      ...packages,
    },
    case: {
      ...{ mesh: SQUARE, thickness: THICKNESS, method: { family: "primal" }, probes: PROBES },
      macro: { conductivity: K, boundary: { rest: { head: 20 } }, ...macro },
      wells: { W: { at: [200, 200], radius: RADIUS, rate: -200, ...well } },
      ...others,
    } as Case,
    datum: 20,
  };
}

const PUMPED = { wel: listed([`${map.at(200, 200)} -200`]), obs: map.observing("HEAD", PROBES) };

/** A multi-aquifer well in some cells, whose head or rate goes to answers.csv. Its skin is twice as wide as it is. */
function multiAquifer(cells: readonly string[], skinK: number, ...settings: string[]): Blocks {
  return {
    OPTIONS: ["OBS6 FILEIN well.obs"],
    DIMENSIONS: ["NMAWWELLS 1"],
    PACKAGEDATA: [`1 ${RADIUS} -100 20 CUMULATIVE ${cells.length}`],
    CONNECTIONDATA: cells.map((id, k) => `1 ${k + 1} ${id} 0 0 ${skinK} ${2 * RADIUS}`),
    "PERIOD 1": settings.map((setting) => `1 ${setting}`),
  };
}

function inWell(quantity: "head" | "rate"): Pick<Check, "files" | "ours"> {
  return {
    files: { "well.obs": { "CONTINUOUS FILEOUT answers.csv": [`well ${quantity} 1`] } },
    ours: ({ history, wells }) => [...(history?.wells?.W[quantity] ?? [wells?.W[quantity] as number])],
  };
}

const [cos, sin] = [Math.cos(Math.PI / 6), Math.sin(Math.PI / 6)];
const inHole = ({ x, y }: Cell): boolean => Math.abs(x - 200) < 100 && Math.abs(y - 150) < 20;
const solid = new Grid([41, 41, 12], [10, 10, 1], THICKNESS);
const IN_SOLID = [
  [260, 200, 0.5],
  [260, 200, 11.5],
  [300, 300, 5.5],
];
const section = new Grid([51, 1, 40], [2, 1, 0.5], 20);
const IN_SECTION = [20, 50, 100].map((x) => [x, 0, 2.25]);

export const AREAS: Record<string, Check> = {
  "WEL, and K22 in a map": square(
    { ...PUMPED, npf: gridData({ ICELLTYPE: 0, K, K22: 2, K33: 0.1 }) },
    { conductivity: [K, 2, 0.1] },
    {},
  ),
  "NPF, with ANGLE1 and XT3D": square(
    { ...PUMPED, npf: gridData({ ICELLTYPE: 0, K, K22: 2, ANGLE1: 30 }, "XT3D") },
    {
      conductivity: [
        [K * cos ** 2 + 2 * sin ** 2, (K - 2) * cos * sin],
        [(K - 2) * cos * sin, K * sin ** 2 + 2 * cos ** 2],
      ],
    },
    {},
  ),
  IDOMAIN: square(
    {
      ...PUMPED,
      dis: {
        ...map.dis,
        GRIDDATA: [...map.dis.GRIDDATA, ...arrays({ IDOMAIN: map.cells.map((cell) => Number(!inHole(cell))) })],
      },
    },
    { boundary: { "hole 1": { normalVelocity: 0 }, rest: { head: 20 } } },
    {},
    {
      mesh: {
        outline: [
          [0, 0],
          [400, 0],
          [400, 400],
          [0, 400],
        ],
        holes: [
          [
            [102.5, 132.5],
            [297.5, 132.5],
            [297.5, 167.5],
            [102.5, 167.5],
          ],
        ],
        size: 12,
      },
    },
  ),
  "MAW, with a skin and storage": {
    ...square(
      {
        maw: multiAquifer([map.at(200, 200)], 1, "RATE -200"),
        sto: { ...gridData({ ICONVERT: 0, SS: 1e-6 }), "PERIOD 1": ["TRANSIENT"] },
      },
      { specificStorage: 1e-6 },
      { skin: (K / 1 - 1) * Math.LN2, casingRadius: RADIUS },
      { time: { end: 0.02, report: [0.002, 0.02] } },
    ),
    ...inWell("head"),
    periods: [
      [0.002, 100, 1],
      [0.018, 60, 1.02],
    ],
  },
  "MAW, with HEAD_LIMIT": {
    ...square(
      { maw: multiAquifer([map.at(200, 200)], K, "RATE -1000", "HEAD_LIMIT 15") },
      {},
      { rate: -1000, minimumHead: 15 },
    ),
    ...inWell("rate"),
    datum: 0,
  },
  "K33, RCH and MAW in a solid": {
    ...square(
      {
        dis: solid.dis,
        npf: gridData({ ICELLTYPE: 0, K, K22: K, K33: 0.02 }),
        chd: listed(solid.where(onRim, 20)),
        rch: listed(solid.where(({ z }) => z > 11, 0.001)),
        maw: {
          ...multiAquifer(
            [5.5, 4.5, 3.5, 2.5, 1.5, 0.5].map((z) => solid.at(200, 200, z)),
            K,
            "RATE -200",
          ),
          OPTIONS: [],
        },
        obs: solid.observing("HEAD", IN_SOLID),
      },
      {
        conductivity: [K, K, 0.02],
        recharge: 0.001,
        boundary: Object.fromEntries(["left", "right", "front", "back"].map((side) => [side, { head: 20 }])),
      },
      { screen: [0, 6] },
      {
        mesh: { box: [400, 400, THICKNESS], divisions: [12, 12, 6], cell: "hexahedron" },
        thickness: undefined,
        probes: IN_SOLID,
      },
    ),
  },
  "NPF, convertible, in layers": {
    flow: {
      dis: section.dis,
      ic: gridData({ STRT: 12 }),
      npf: gridData({ ICELLTYPE: 1, K: 1, K33: 0.5 }),
      chd: listed(section.where(({ x, z }) => x === 0 && z < 12, 12)),
      rch: listed(section.cells.filter(({ z }) => z > 19.5).map(({ id, x }) => `${id} ${x === 100 ? 0.002 : 0.004}`)),
      obs: section.observing("HEAD", IN_SECTION),
    },
    newton: true,
    case: {
      mesh: { box: [100, 20], divisions: [50, 20], cell: "quadrilateral" },
      waterTable: true,
      macro: { conductivity: [1, 0.5], recharge: 0.004, boundary: { left: { head: 12 } } },
      probes: IN_SECTION.map(([x, , z]) => [x, z]),
    },
    datum: 12,
  },
};
