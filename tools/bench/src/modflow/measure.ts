// npx tsx tools/bench/src/modflow/measure.ts [WORD]
// Runs each check whose name has the word in both codes, and keeps MODFLOW's answers in answers.json. It needs `mf6` on the PATH.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { inFolder } from "../codes.ts";
import { byDualpore, byModflow, difference } from "./check.ts";
import { CHECKS } from "./checks.ts";

const file = new URL("answers.json", import.meta.url);
const word = process.argv[2] ?? "";
const answers: Record<string, number[]> = word ? JSON.parse(readFileSync(file, "utf8")).answers : {};
for (const [name, check] of Object.entries(CHECKS).filter(([name]) => name.includes(word))) {
  answers[name] = inFolder((folder) => byModflow(check, folder)).map((value) => Number(value.toPrecision(7)));
  const share = difference(check, await byDualpore(check), answers[name]);
  console.log(`${(100 * share).toFixed(2).padStart(6)}%  ${name}`);
}
const measuredBy = execFileSync("mf6", ["--version"], { encoding: "utf8" }).trim();
writeFileSync(file, `${JSON.stringify({ measuredBy, answers }, null, 2)}\n`);
