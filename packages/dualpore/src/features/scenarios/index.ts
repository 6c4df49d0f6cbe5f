import type { Table } from "@dualpore/plot";
import * as z from "zod/mini";
import type { Feature } from "../../core/feature.ts";
import type { Summary } from "../../core/types.ts";
import { keysIn } from "../../input/overrides.ts";
import * as v from "../../input/values.ts";
import { loadMapWriter } from "../maps/geotiff.ts";
import { changedTerms, report } from "./report.ts";

const keys = {
  scenarios: v.optional(
    "Changes to the case by name, each as key paths and values such as wells.new.rate: -500. Each is run after the case.",
    v.named(v.named(z.unknown())),
  ),
};

/** A scenario's run has none of these, as they are the case's own. */
export const LEFT_OUT = ["adapt", "observations", "fit", "scenarios", "predictions", "lines", "contours", "geotiff"];
/** These it shares with the case, so that only its changes show. */
const SHARED = ["mesh", "method", "units", "crs"];

function table({ scenarios = {} }: Summary): Table & { whole: true } {
  const all = Object.entries(scenarios);
  const names = [...new Set(all.flatMap(([, { change }]) => changedTerms(change.budget.terms)))];
  const changes = all.map(([, { change }]) => new Map(Object.entries(change.budget.terms)));
  const rows = names.map((term) => [term, ...changes.map((terms) => terms.get(term) ?? 0)]);
  return { columns: ["Change of net inflow in", ...all.map(([name]) => name)], rows, whole: true };
}

/** Changes to the case, whose effects are wanted. They are run after it: see `src/scenarios`. */
export const scenarios = {
  keys,
  async check({ scenarios = {} }, mesh, checker) {
    for (const [name, changes] of Object.entries(scenarios)) {
      if (Object.keys(changes).length === 0) checker.fail(["scenarios", name], "it changes nothing");
      for (const key of Object.keys(changes)) {
        const fail = (message: string): undefined => checker.fail(["scenarios", name, key], message, true);
        const path = keysIn(key);
        if (!path || path.includes("__proto__")) fail("write it as KEY.PATH, such as wells.new.rate");
        else if ([...LEFT_OUT, ...SHARED].includes(path[0]))
          fail(`a scenario cannot change ${path[0]}, which belongs to the case as a whole`);
        else if (key === "parameters") fail("change each parameter by its own path, such as parameters.Q");
      }
    }
    if (Object.keys(scenarios).length > 0 && mesh.dim > 1) await loadMapWriter();
  },
  table,
  report,
} satisfies Feature<v.SpecOf<typeof keys>>;
