import { checkCase } from "dualpore";
import { expect, test } from "vitest";
import { answers } from "../src/modflow/answers.json";
import { byDualpore, difference } from "../src/modflow/check.ts";
import { CHECKS } from "../src/modflow/checks.ts";

// The answers are MODFLOW's, from ../src/modflow/measure.ts. Both codes' grids leave errors of up to about 1%.
test.each(Object.keys(CHECKS))("translated as the manual says, %s gives MODFLOW's answer", async (name) => {
  expect(difference(CHECKS[name], await byDualpore(CHECKS[name]), answers[name])).toBeLessThan(0.015);
});

test("a map says that it has no use for K33, and a section, where K22 could be taken for it, refuses three values", async () => {
  const mesh = { box: [10, 10], divisions: [2, 2], cell: "quadrilateral" };
  const section = { mesh, macro: { conductivity: [5, 2, 0.1], boundary: { left: { head: 1 } } } };
  const { warnings } = await checkCase({ ...section, thickness: 3 });
  expect(warnings).toEqual([expect.stringContaining("The third value of macro.conductivity has no effect")]);
  await expect(checkCase(section)).rejects.toThrow("a section [level, upright]");
  await expect(checkCase({ ...section, thickness: 3, waterTable: true })).rejects.toThrow("has three values");
});
