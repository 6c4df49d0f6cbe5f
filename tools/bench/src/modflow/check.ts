// A check states one small model twice: for MODFLOW 6, and as docs/how-to/modflow.md translates it.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Case, type Summary, solve } from "dualpore";
import { type Blocks, type Packages, writeFiles } from "./input.ts";

export interface Check {
  /** The packages of the flow model. */
  readonly flow: Packages;
  readonly newton?: boolean;
  /** A second model that the flow drives, and its type. */
  readonly carried?: readonly ["GWT" | "GWE" | "PRT", Packages];
  /** Files that packages name. */
  readonly files?: Record<string, Blocks>;
  /** Each stress period's length, steps and their growth. The answers are those at the periods' ends. */
  readonly periods?: readonly (readonly [length: number, steps: number, growth: number])[];
  /** Reads MODFLOW's answers, where they are not those of answers.csv. */
  readonly theirs?: (table: (file: string) => Record<string, number>[]) => number[];
  readonly case: Case;
  /** Default: each probe's h1, or its c1 if there is a solute, at each time that is reported. */
  readonly ours?: (summary: Summary) => number[];
  /** The answer if the packages under test did nothing. Differences count against the greatest departure from it. Default: 0. */
  readonly datum?: number;
}

const SOLVER: Blocks = {
  OPTIONS: ["COMPLEXITY MODERATE"],
  NONLINEAR: ["OUTER_DVCLOSE 1e-6", "OUTER_MAXIMUM 500"],
  LINEAR: ["INNER_MAXIMUM 500", "INNER_DVCLOSE 1e-8", "INNER_RCLOSE 1e-6", "LINEAR_ACCELERATION BICGSTAB"],
};

function modelFiles(model: string, packages: Packages, ...options: string[]): Record<string, Blocks> {
  const names = Object.keys(packages);
  return {
    ...Object.fromEntries(names.map((name) => [`${model}.${name}`, packages[name]])),
    [`${model}.nam`]: {
      OPTIONS: options,
      PACKAGES: names.map((name) => `${name.split("-")[0]}6 ${model}.${name} ${name}`),
    },
  };
}

/** Runs `mf6` in an empty folder. */
export function byModflow(
  { flow, newton, carried, files, periods = [[1, 1, 1]], theirs }: Check,
  folder: string,
): number[] {
  const [kind, packages] = carried ?? [];
  writeFiles(folder, {
    ...files,
    ...modelFiles("flow", flow, "SAVE_FLOWS", ...(newton ? ["NEWTON"] : [])),
    ...(packages && modelFiles("carried", packages)),
    tdis: { DIMENSIONS: [`NPER ${periods.length}`], PERIODDATA: periods.map((period) => period.join(" ")) },
    ims: SOLVER,
    second: kind === "PRT" ? {} : SOLVER,
    exchange: {},
    "mfsim.nam": {
      TIMING: ["TDIS6 tdis"],
      MODELS: ["GWF6 flow.nam flow", ...(kind ? [`${kind}6 carried.nam carried`] : [])],
      EXCHANGES: kind ? [`GWF6-${kind}6 exchange flow carried`] : [],
      "SOLUTIONGROUP 1": ["IMS6 ims flow", ...(kind ? [`${kind === "PRT" ? "EMS6" : "IMS6"} second carried`] : [])],
    },
  });
  execFileSync("mf6", { cwd: folder, encoding: "utf8" });
  const table = (file: string): Record<string, number>[] => {
    const [names, ...rows] = readFileSync(join(folder, file), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    return rows.map((row) => Object.fromEntries(names.map((name, k) => [name.trim(), Number(row[k])])));
  };
  if (theirs) return theirs(table);
  const rows = table("answers.csv");
  let step = -1;
  return periods.flatMap(([, steps]) => {
    step += steps;
    return Object.values(rows[step]).slice(1);
  });
}

export async function byDualpore(check: Check): Promise<number[]> {
  const { summary } = await solve(check.case);
  if (check.ours) return check.ours(summary);
  const { history, probes, transport } = summary;
  if (!history) return probes.map(({ h1 }) => h1 as number);
  return history.times.flatMap((_, k) => history.probes.map((lists) => lists[transport ? "c1" : "h1"][k]));
}

/** The greatest difference, as a share of the greatest effect. */
export function difference({ datum = 0 }: Check, ours: readonly number[], theirs: readonly number[]): number {
  if (ours.length !== theirs.length) return Infinity;
  const effect = Math.max(...theirs.map((value) => Math.abs(value - datum)));
  return Math.max(...theirs.map((value, k) => Math.abs(ours[k] - value))) / effect;
}
