import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { bundled, mpirun, withPetsc } from "../../petsc/test/mpi.ts";

withPetsc("PETSc solves one's own form", () => {
  it.each([1, 2])("exactly, on %i ranks", (ranks) => {
    const program = bundled(fileURLToPath(new URL("petsc-program.ts", import.meta.url)));
    const { status, stdout, stderr } = mpirun(ranks, [program]);
    expect(status, stderr).toBe(0);
    const outcomes = JSON.parse(stdout);
    expect(outcomes).toHaveLength(4 * ranks);
    for (const { error, iterations } of outcomes) {
      expect(error).toBeLessThan(1e-7);
      expect(iterations).toBeGreaterThan(1);
    }
  });
});
