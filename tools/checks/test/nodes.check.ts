import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { emptyProject, ROOT, shell } from "../src/project.ts";

const COMMAND = join(ROOT, "packages/dualpore/bin/dualpore.js");

// In Windows-1252, whose 0x96 is a dash. Darcy's law gives the fissures' flow as 2 × 10 / 4.
const STRIP = `title: silt\x96clay
mesh: { box: [4, 1], divisions: [160, 40], cell: triangle }
viscosity: 1
transfer: 1
macro: { permeability: 2, boundary: &ends { left: { pressure: 10 }, right: { pressure: 0 } } }
micro: { permeability: 1, boundary: *ends }
`;

// Node 20.19.0 crashes on the code cache of other releases, and takes Windows-1252 for Latin-1.
describe.each(["20.9.0", "20.19.0", "24.21.0"])("Node %s", (version) => {
  const cwd = emptyProject(afterAll);

  it("runs the command that another Node has built", () => {
    shell(`npm install --prefer-offline --no-audit --no-fund node@${version}`, cwd);
    expect(shell("node_modules/.bin/node --version", cwd)).toBe(`v${version}\n`);
    writeFileSync(join(cwd, "strip.yaml"), STRIP, "latin1");
    shell(`node_modules/.bin/node "${COMMAND}" run strip.yaml --threads 2 --out out`, cwd);
    const { title, outflow } = JSON.parse(readFileSync(join(cwd, "out/summary.json"), "utf8"));
    expect([title, outflow.right.macro]).toEqual(["silt–clay", expect.closeTo(5, 5)]);
  });
});
