// Small models with many steps, as whole processes that write their results.
import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { inFolder, runCase, runModflow, type Settings, typical } from "./codes.ts";
import { benchPath, COMMAND, PEER_ENV, PYTHON, TIME, timeProcess } from "./process.ts";
import { reseed, uniform } from "./random.ts";
import { count, megabytes, seconds, type Table, times } from "./table.ts";

function onSite(task: "write" | "judge", site: string, folder: string): string {
  return timeProcess([PYTHON, benchPath("peer/sites.py"), task, site, folder], PEER_ENV).stdout;
}

function runIn(folder: string, changes: readonly string[] = []): ReturnType<typeof runCase> {
  const flags = changes.map((change) => `--set=${change}`);
  return typical(() => runCase(join(folder, "case.json"), [`--out=${join(folder, "results")}`, ...flags]));
}

/** The regional aquifer and the plume of peer/sites.py, beside MODFLOW 6. */
export function sites(): Table {
  const rows = ["regional", "plume"].flatMap((site) =>
    inFolder((folder) => {
      onSite("write", site, folder);
      const runs = [typical(() => runModflow(folder)), runIn(folder)];
      const errors: number[] = JSON.parse(onSite("judge", site, folder));
      return runs.map((run, k) => [
        site,
        ["MODFLOW 6", "Dualpore"][k],
        errors[k].toPrecision(2),
        seconds(run.seconds),
        megabytes(run.megabytes),
      ]);
    }),
  );
  return { columns: ["Job", "Code", "Error", "Time", "Memory"], rows };
}

/** Writes monthly records for wells that are spread over the regional aquifer, and together take 15,000 m³ a day. */
function writeRecords(folder: string, wells: number, months: number): void {
  reseed();
  const write = (name: string, head: string, rows: readonly string[]): void =>
    writeFileSync(join(folder, name), [head, ...rows].join("\n"));
  const across = Math.ceil(Math.sqrt(1.5 * wells));
  const place = (cell: number, cells: number, length: number): number =>
    (length * (cell + 0.3 + 0.4 * uniform())) / cells;
  const days = Array.from({ length: months }, (_, month) => 30 * month);
  const names = Array.from({ length: wells }, (_, k) => `PW${k}`);
  const [rain, rate] = [
    (day: number): number => 1e-3 * uniform() * (1 + Math.cos((Math.PI * day) / 180)),
    -15_000 / wells,
  ];
  write(
    "rain.csv",
    "day,recharge",
    days.map((day) => `${day},${rain(day)}`),
  );
  write(
    "wells.csv",
    "name,x,y",
    names.map((name, k) =>
      [name, place(k % across, across, 12_000), place(Math.floor(k / across), Math.ceil(wells / across), 8100)].join(),
    ),
  );
  write(
    "rates.csv",
    "well,day,rate",
    names.flatMap((name) => days.map((day) => `${name},${day},${rate * (0.5 + uniform())}`)),
  );
}

/** The regional aquifer with ten times the months, and with ten times the wells. */
export function longer({ small }: Settings): Table {
  const [wells, months] = small ? [4, 12] : [15, 120];
  const sizes = [
    [wells, months],
    [wells, 10 * months],
    [10 * wells, months],
  ];
  const runs = sizes.map(([wells, months]) =>
    inFolder((folder) => {
      onSite("write", "regional", folder);
      writeRecords(folder, wells, months);
      const report = [1, 2, 3, 4].map((quarter) => 30 * Math.round((quarter * months) / 4));
      return runIn(folder, [`time={ end: ${30 * months}, report: [${report}] }`]);
    }),
  );
  const rows = runs.map(({ summary, ...run }, k) => [
    ...[...sizes[k], summary.cells, summary.time?.steps ?? 0].map(count),
    seconds(run.seconds),
    times(run.seconds / runs[0].seconds),
    megabytes(run.megabytes),
  ]);
  return { columns: ["Wells", "Months", "Cells", "Steps", "Time", "Beside the first", "Memory"], rows };
}

/** A solid with a water table, and the fit of a pumping test. They have no peer. */
export function peerless(): Table {
  const jobs = [
    ["run", "cases/wet-layers.yaml"],
    ["fit", "../../examples/nevada/two.yaml"],
  ];
  const rows = jobs.map(([command, file]) => {
    const words = [...TIME, ...COMMAND, command, benchPath(file)];
    const run = inFolder((out) => typical(() => timeProcess([...words, `--out=${out}`])));
    return [`${command} ${basename(file)}`, seconds(run.seconds), megabytes(run.megabytes)];
  });
  return { columns: ["Job", "Time", "Memory"], rows };
}
