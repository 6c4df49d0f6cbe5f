// Solves the random sites from one seed up to another, by default all 200, and fails if one does not close its budget.

import { solve } from "dualpore";
import { KINDS, randomSite } from "./sites.ts";

const [first = 0, last = 199] = process.argv.slice(2).map(Number);
let failed = 0;
for (let seed = first; seed <= last; seed++) {
  const outcome = await solve(randomSite(seed)).then(
    ({ summary }) => (summary.time ?? summary.budget)?.discrepancy,
    (error: Error) => error.message,
  );
  if (!(Number(outcome) <= 1e-6)) failed++;
  console.log(`${seed}, a ${KINDS[seed % KINDS.length]}: ${outcome}`);
}
console.log(`${last - first + 1 - failed} passed, ${failed} failed`);
process.exitCode = Number(failed > 0);
