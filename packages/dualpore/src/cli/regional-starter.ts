// A regional model with its tables. All of its numbers are made up.

import { mix } from "../expression/noise.ts";
import { Calendar } from "../input/calendar.ts";

export const REGIONAL = `# An aquifer with two rivers, supply wells and boreholes. Metres and days.
# The tables beside this file are made up: replace them with your own.
# "dualpore fit" adjusts K and Sy to the dips.
title: Three years in a regional aquifer
units: { length: m, time: d }

parameters:
  K: 14 # m a day
  Sy: 0.04 # the storage coefficient
  infiltration: 0.25 # the share of the rain that reaches the aquifer
  rain: { series: rain.csv, columns: [Date, Rain], scale: 0.001 } # mm a day
  abstraction: { series: returns.csv, columns: [Month, Rate], by: Well } # m³ a day
  ground: { raster: ground.asc, between: linear } # or a GeoTIFF

mesh:
  # For layers from a GIS, put "shapes: [aquifer.shp, rivers.shp]" in place of the outline and lines.
  outline: [[0, 1000], [3000, 0], [8000, 300], [8000, 5500], [4000, 6000], [300, 5000]]
  lines:
    river: [[7200, 0], [6800, 2000], [7000, 4000], [7300, 6000]]
    brook: [[3000, 3300], [5000, 3000], [6900, 3000]]
  size: 400

thickness: 40

macro:
  conductivity: K
  specificStorage: Sy / 40
  recharge: infiltration * rain
  initial: average # the steady state under the mean rain and abstraction
  leakage:
    river: { line: river, head: ground - 2, conductance: 5 }
    brook: { line: brook, drain: ground - 1, conductance: 0.5 } # it dries up in a drought

wells: # one for each row, with the table's columns as names
  supply: { each: wells.csv, radius: diameter / 2, rate: -abstraction }

observations: # a dip is the depth of the water below the collar
  dips: { each: boreholes.csv, of: h1, file: dips.csv, columns: [Date, Dip], by: Borehole, valueScale: -1, valueOffset: collar }

time: { start: 2021-01-01, end: 2024-01-01, report: monthly }
method: { family: primal }
fit: { parameters: [K, Sy] }
`;

const DAYS = 1095;
const WELLS = [
  ["Mill Lane", 2200, 1800, 0.3, 900],
  ["High Farm", 1800, 4000, 0.25, 500],
  ["Station", 4600, 4500, 0.4, 1400],
  ["Old Quarry", 5200, 1400, 0.3, 1100],
] as const;
/** Each borehole's place, and its dips on the first day of each quarter. They come from a run with other parameters, and have noise. */
const BOREHOLES: readonly (readonly [name: string, x: number, y: number, dips: string])[] = [
  ["OB1", 900, 2900, "12.31 13.19 13.44 13.04 12.50 12.79 13.91 13.14 12.87 13.86 14.14 13.26"],
  ["OB2", 2500, 1600, "13.01 13.99 14.29 13.63 13.13 13.64 14.67 13.77 13.51 14.64 14.87 13.78"],
  ["OB3", 3900, 3700, "1.26 2.24 2.42 1.79 1.48 1.91 2.84 1.87 1.65 2.75 2.71 1.90"],
  ["OB4", 4900, 4800, "6.00 7.18 7.30 6.49 6.26 6.94 7.77 6.58 6.37 7.64 7.58 6.52"],
  ["OB5", 5900, 1700, "2.03 3.00 2.86 2.34 2.48 2.82 3.36 2.50 2.43 3.26 3.06 2.36"],
];

function groundAt(x: number, y: number): string {
  const valley = 12 * Math.exp(-(((y - 3100) / 1200) ** 2)) * Math.min(1, Math.max(0, (7000 - x) / 3000));
  return (20 + 0.006 * Math.abs(7000 - x) + 0.0005 * y - valley).toFixed(1);
}

/** Two days in five are wet, and more so in winter. */
function rainOn(day: number): string {
  const [chance, amount] = [0, 1].map((draw) => mix(day, draw) / 2 ** 32);
  const season = 1 + 0.7 * Math.cos((2 * Math.PI * day) / 365);
  return (chance < 0.4 ? -5 * season * Math.log(1 - amount) : 0).toFixed(1);
}

function table(heading: string, rows: readonly (readonly unknown[])[], separator = ","): string {
  return `${[heading, ...rows.map((row) => row.join(separator))].join("\n")}\n`;
}

/** The files that the case names. */
export function regionalTables(): Record<string, string> {
  const calendar = new Calendar("2021-01-01", 86_400);
  const months = [0, ...calendar.every("monthly", DAYS)].map((time) => calendar.dateOf(time));
  const demand = (month: number): number => 1 - 0.4 * Math.cos((Math.PI * month) / 6);
  const ground = Array.from({ length: 31 }, (_, j) =>
    Array.from({ length: 41 }, (_, i) => groundAt(200 * i, 6000 - 200 * j)),
  );
  return {
    "wells.csv": table(
      "Name,X,Y,Diameter (m)",
      WELLS.map((well) => well.slice(0, 4)),
    ),
    "returns.csv": table(
      "Well,Month,Rate (m3/d)",
      months
        .slice(0, -1)
        .flatMap((date, month) => WELLS.map((well) => [well[0], date, Math.round(well[4] * demand(month))])),
    ),
    "rain.csv": table(
      "Date,Rain (mm)",
      Array.from({ length: DAYS }, (_, day) => [calendar.dateOf(day), rainOn(day)]),
    ),
    "boreholes.csv": table(
      "Name,X,Y,Collar (m)",
      BOREHOLES.map(([name, x, y]) => [name, x, y, groundAt(x, y)]),
    ),
    "dips.csv": table(
      "Borehole,Date,Dip (m)",
      BOREHOLES.flatMap(([name, , , dips]) =>
        dips.split(" ").map((dip, quarter) => [name, months[3 * quarter + 3], dip]),
      ),
    ),
    "ground.asc": table("ncols 41\nnrows 31\nxllcenter 0\nyllcenter 0\ncellsize 200", ground, " "),
  };
}
