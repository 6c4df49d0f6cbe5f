import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { CALLBACKS, CONSTANTS, ENUMERATIONS, FUNCTIONS, STATUS_BYTES } from "../src/declarations.ts";
import { bundled, mpirun, withPetsc } from "./mpi.ts";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const SCENARIOS = bundled(here("scenarios.ts"));

function scenario(...words) {
  const { status, stdout, stderr } = mpirun(2, [SCENARIOS, ...words]);
  expect(stdout, stderr).not.toBe("");
  return { status, stderr, ranks: JSON.parse(stdout) };
}

it("says how to install PETSc where there is none", () => {
  const env = { ...process.env, DUALPORE_PETSC: here("libpetsc.so") };
  const { status, stderr } = spawnSync(process.execPath, [SCENARIOS, "solve"], { env, encoding: "utf8" });
  expect(status).toBe(1);
  expect(stderr).toMatch(/PETSc was not found \(.*libpetsc\.so.*apt-get install libpetsc-real-dev openmpi-bin/);
});

withPetsc("the binding", () => {
  it("says why a PETSc that it has found does not load, and how to give it a newer libstdc++", () => {
    const PETSC_DIR = mkdtempSync(join(tmpdir(), "petsc-"));
    onTestFinished(() => rmSync(PETSC_DIR, { recursive: true }));
    const [library, newer] = ["libpetsc.so", "libstdc++.so.6"].map((name) => join(PETSC_DIR, "lib", name));
    mkdirSync(join(PETSC_DIR, "lib"));
    writeFileSync(newer, "");
    const failureWith = (symbol) => {
      const input = `extern int ${symbol}; int read(void) { return ${symbol}; }`;
      execFileSync("cc", ["-shared", "-fPIC", "-xc", "-o", library, "-"], { input });
      const env = { ...process.env, PETSC_DIR, PETSC_ARCH: "", DUALPORE_PETSC: "" };
      return spawnSync(process.execPath, [SCENARIOS, "solve"], { env, encoding: "utf8" }).stderr;
    };
    expect(failureWith("_ZNSt5later")).toContain(`already. Start the run with LD_PRELOAD=${newer}\n`);
    expect(failureWith("other")).toContain(
      `PETSc was found at ${library}, but did not load (undefined symbol: other)\n`,
    );
  });

  it("agrees with the headers of PETSc and MPI", () => {
    const lines = [
      "#include <petscksp.h>",
      "typedef void (*AnyFunction)(void);",
      ...Object.entries(CALLBACKS).map(([name, list]) => `typedef PetscErrorCode (*${name})(${list});`),
      ...Object.entries(FUNCTIONS).map(([name, list]) => `PetscErrorCode (*is${name})(${list || "void"}) = ${name};`),
      ...[
        ...Object.entries(CONSTANTS).map(([name, value]) => `${name} == ${value}`),
        ...ENUMERATIONS.map((name) => `sizeof(${name}) == sizeof(int)`),
        "sizeof(PetscBool) <= sizeof(int) && PETSC_TRUE == 1",
        ...["MPI_Comm", "MPI_Datatype", "MPI_Request"].map((name) => `sizeof(${name}) <= 8`),
        `sizeof(MPI_Status) <= ${STATUS_BYTES}`,
        "sizeof(PetscScalar) == 8 && sizeof(PetscReal) == 8",
      ].map((condition) => `_Static_assert(${condition}, "${condition}");`),
    ];
    const flags = execFileSync("pkg-config", ["--cflags", "PETSc"], { encoding: "utf8" }).trim().split(/\s+/);
    const compile = (text) => {
      const file = here("../node_modules/.cache/declarations.c");
      writeFileSync(file, text);
      return spawnSync("mpicc", [...flags, "-Werror", "-fsyntax-only", "-xc", file], { encoding: "utf8" });
    };
    expect(compile(lines.join("\n"))).toMatchObject({ status: 0, stderr: "" });
    expect(compile(`${lines[0]}\nint (*wrong)(KSP, Vec) = KSPSolve;`).status).not.toBe(0);
  });

  it("solves with shell operators that exchange their own ghosts, and reads what the library is", () => {
    const { status, ranks } = scenario("solve");
    expect(status).toBe(0);
    expect(ranks).toHaveLength(2);
    for (const { error, integerBits, ...rest } of ranks) {
      expect(error).toBeLessThan(1e-10);
      expect([32, 64]).toContain(integerBits);
      expect(rest).toMatchObject({ method: "cg", preconditioner: "shell", has: [true, false], unused: [] });
      expect(rest.version).toMatch(/^3\.\d+\.\d+$/);
    }
  });

  it("solves with any preconditioner when the first or the last rank has no rows", () => {
    const { status, stdout, stderr } = mpirun(3, [SCENARIOS, "solveWithIdleRank"]);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    const solves = JSON.parse(stdout).flat();
    expect(solves, stdout).toHaveLength(3 * 16);
    for (const { error, breakdown, preconditioner } of solves) {
      expect({ error, breakdown }, preconditioner).toEqual({ error: expect.closeTo(0, 9), breakdown: undefined });
    }
  });

  it("lets options override the defaults, lists those unused, and keeps PETSc off standard output", () => {
    const options = "-ksp_type preonly -pc_type lu -pc_factor_mat_solver_type mumps -ksp_view -ksp_tipe cg";
    const { ranks, stderr } = scenario("solve", options);
    expect(ranks[0]).toMatchObject({
      method: "preonly",
      preconditioner: "mumps",
      tolerance: 1e-12,
      unused: ["ksp_tipe"],
    });
    expect(ranks[1].error).toBeLessThan(1e-10);
    expect(stderr).toMatch(/KSP Object: 2 MPI processes/);
  });

  it("turns an error code into PETSc's own words", () => {
    const { ranks, stderr } = scenario("solve", "-ksp_type guesswork");
    expect(ranks).toEqual(Array(2).fill(expect.stringMatching(/^PETSc failed in KSPSetFromOptions: .*guesswork/)));
    expect(stderr).toBe("");
  });

  it("does not take a failed solver's defaults for the user's options", () => {
    expect(scenario("leftAfterFailure").ranks).toEqual([[], []]);
  });

  it("lets PETSc list the unused options if the user asks", () => {
    expect(scenario("solve", "-options_left -ksp_tipe cg").stderr).toMatch(/Option left: name:-ksp_tipe/);
  });

  it.runIf(process.platform === "linux")("starts MPI where the C heap cannot grow", () => {
    expect(scenario("solveWithFullHeap")).toMatchObject({ status: 0, stderr: "" });
  });

  it("stops the other ranks when one fails", () => {
    expect(scenario("failAlone")).toMatchObject({ status: 0, ranks: ["stopped", "rank 1 gave up"] });
  });

  it("aborts the run when one rank fails while the other waits inside PETSc", () => {
    expect(scenario("failInCallback")).toMatchObject({ status: 7, ranks: { aborted: "rank 1 gave up" } });
  });
});
