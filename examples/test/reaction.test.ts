import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished, vi } from "vitest";
import { bundled, mpirun, withPetsc } from "../../packages/petsc/test/mpi.ts";

const [table, log] = (["table", "log"] as const).map((key) => vi.spyOn(console, key).mockImplementation(() => {}));
const { reactiveStrip } = await import("./reactive-strip.ts");
const [[rows], [, budget]] = [table.mock.calls[0], log.mock.calls[0]];
vi.restoreAllMocks();

it("the reactive barrier matches the integrated Monod equation, and its budget closes", () => {
  expect(rows).toHaveLength(4);
  for (const { x, c } of rows) {
    const timeInBarrier = Math.min(2, Math.max(0, x - 1));
    expect(1 - c - 0.3 * Math.log(c)).toBeCloseTo(0.6 * timeInBarrier, 3);
  }
  expect(budget.terms.degradation).toBeLessThan(-0.5);
  expect(budget.terms.degradation - budget.outflow).toBeCloseTo(budget.present, 12);
});

withPetsc("on two ranks", () => {
  it("reactions give the accounts of one process, in both schemes", () => {
    const cwd = mkdtempSync(join(tmpdir(), "dualpore-test-"));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    const program = bundled(fileURLToPath(new URL("reactive-ranks.ts", import.meta.url)));
    expect(mpirun(2, [program], { cwd })).toMatchObject({ status: 0, stderr: "" });
    const near = (amounts) =>
      Object.fromEntries(Object.entries(amounts).map(([key, x]) => [key, expect.closeTo(x, 6)]));
    const wanted = reactiveStrip();
    expect(wanted[0].terms.sorption).toBeLessThan(-0.01);
    for (const rank of [0, 1]) {
      const found = JSON.parse(readFileSync(join(cwd, `${rank}.json`), "utf8"));
      expect(found).toEqual(wanted.map(({ balance, terms }) => ({ balance: near(balance), terms: near(terms) })));
    }
  });
});
