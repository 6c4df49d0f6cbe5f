import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { mpirun, withPetsc } from "../../../packages/petsc/test/mpi.ts";
import { emptyProject, ROOT, shell, userEnvironment } from "../src/project.ts";

const COMMAND = "node_modules/.bin/dualpore";

// Darcy's law gives the fissures' flow as 2 × 10 / 4.
const STRIP = `mesh: { box: [4, 1], divisions: [160, 40], cell: triangle }
viscosity: 1
transfer: 1
macro: { permeability: 2, boundary: &ends { left: { pressure: 10 }, right: { pressure: 0 } } }
micro: { permeability: 1, boundary: *ends }
`;

// The answer would be right without any worker, since the main thread does what they leave.
const WORKER_LOG = `const log = (line) => require("node:fs").appendFileSync("workers.log", line + "\\n");
process.on("worker", (worker) => worker.on("online", () => log("online")).on("error", log));`;

const SOURCES = {
  "the root's tarball": (project) => {
    const [{ filename }] = JSON.parse(shell(`npm pack --json --pack-destination "${project}"`, ROOT));
    return `./${filename}`;
  },
  "git, at the last commit": () => `git+${pathToFileURL(ROOT)}`,
};

describe.each(Object.keys(SOURCES))("the command, installed by npm from %s", (source) => {
  const cwd = emptyProject(afterAll);
  const read = (path) => readFileSync(join(cwd, path), "utf8");

  beforeAll(() => {
    shell(`npm install --prefer-offline --no-audit --no-fund "${SOURCES[source](cwd)}"`, cwd);
    writeFileSync(join(cwd, "strip.yaml"), STRIP);
    writeFileSync(join(cwd, "workers.cjs"), WORKER_LOG);
  });

  it("solves on two threads and writes its results", () => {
    shell(`NODE_OPTIONS="--require ./workers.cjs" npx dualpore run strip.yaml --threads 2 --out out`, cwd);
    expect(read("workers.log")).toMatch(/^(online\n)+$/);
    expect(readdirSync(join(cwd, "out")).sort()).toEqual(["report.html", "solution.vtu", "summary.json"]);
    expect(JSON.parse(read("out/summary.json")).outflow.right.macro).toBeCloseTo(5, 5);
  });

  it("serves the studio", async ({ onTestFinished }) => {
    const stdio = ["ignore", "pipe", "inherit"];
    const server = spawn(COMMAND, ["studio", "--port", "0"], { cwd, env: userEnvironment(), stdio });
    onTestFinished(() => void server.kill());
    const [greeting] = await Promise.race([once(server.stdout, "data"), once(server, "close")]);
    expect(`${greeting}`).toMatch(/http:\/\/127\.0\.0\.1:\d+/);
    const [address] = /http\S+/.exec(greeting);
    const [, script] = /<script[^>]* src="\.\/([^"]+)"/.exec(await (await fetch(address)).text());
    expect((await fetch(address + script)).status).toBe(200);
  });

  withPetsc("with PETSc", () => {
    it("solves on two ranks", () => {
      const run = mpirun(2, [COMMAND, "run", "strip.yaml", "--solver", "petsc", "--json", "--no-output"], { cwd });
      expect(run).toMatchObject({ status: 0 });
      expect(JSON.parse(run.stdout).outflow.right.macro).toBeCloseTo(5, 5);
    });
  });
});
