import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { STRIP } from "../../../packages/dualpore/test/cases.ts";
import { emptyProject, ROOT } from "../src/project.ts";

const cwd = emptyProject(afterAll);
writeFileSync(join(cwd, "strip.yaml"), STRIP);

it.each(["commonjs", "module"])("the built library's two entries work together as %s", (type) => {
  const load = type === "module" ? "await import" : "require";
  const script = `(async () => {
    const { solve, CaseError } = ${load}("dualpore");
    const { readCaseFile, runCaseFile } = ${load}("dualpore/node");
    const { parsed, options } = readCaseFile(process.argv[1]);
    const { files } = await runCaseFile(process.argv[1], { out: process.argv[2] });
    const error = await runCaseFile("gone.yaml").catch((thrown) => thrown);
    console.log((await solve(parsed, options)).summary.cells, files.length, error instanceof CaseError);
  })()`;
  const words = [`--input-type=${type}`, "-e", script, join(cwd, "strip.yaml"), join(cwd, "out")];
  const env = { ...process.env, FORCE_COLOR: "0" };
  const run = spawnSync(process.execPath, words, { cwd: join(ROOT, "packages/dualpore"), env, encoding: "utf8" });
  expect(run).toMatchObject({ stdout: "16 3 true\n", status: 0 });
});
