import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import type { TestContext } from "vitest";

const FOLDER = new URL("fixtures/", import.meta.url);

/** The meshes that fixtures/make.py saved, without their ending. */
export const FIXTURES = readdirSync(FOLDER)
  .filter((file) => file.endsWith(".msh"))
  .map((file) => file.slice(0, -4))
  .sort();

export const fixture = (name: string) => readFileSync(new URL(`${name}.msh`, FOLDER));

/** Finds a Python that has the module, or skips the test. The function returned runs it and parses its JSON output. */
export function pythonWith(module: string, context: TestContext) {
  const probe = `import importlib.util, sys; sys.exit(not importlib.util.find_spec("${module}"))`;
  const python = ["python3", "/usr/bin/python3"].find((name) => spawnSync(name, ["-c", probe]).status === 0);
  if (!python) {
    if (process.env.DUALPORE_REQUIRE_TOOLS) throw new Error(`no python3 has the module ${module}`);
    return context.skip(`no python3 has the module ${module}`);
  }
  return (args: string[], input?: unknown) => {
    const run = spawnSync(python, args, { input: JSON.stringify(input), encoding: "utf8", maxBuffer: 1 << 28 });
    if (run.status !== 0 || run.stderr !== "") throw new Error(run.stderr);
    return JSON.parse(run.stdout);
  };
}
