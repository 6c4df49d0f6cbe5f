import type { Case } from "../case/schema.ts";
import type { Result } from "../core/types.ts";
import { type Units, unitsIn } from "../core/units.ts";
import { wordsOf } from "../model/form.ts";

/** The units of a case's labels. Only a result has those of rates and volumes, which depend on its mesh. */
export function unitsOf(given: Case | Result): Units {
  if ("solution" in given) return unitsIn(given.presentation, given.solution.problem);
  return unitsIn({ units: given.units, inHeads: wordsOf(given as object).pressure === "head" });
}
