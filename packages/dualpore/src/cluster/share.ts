// What a case and its summary need to know when the mesh is shared. All of it serves a whole mesh too.
import type { ClusterSolvers } from "@dualpore/forms";
import { fromAllRanks, type Mesh, ownsCell, type Ranks, sumOverRanks } from "@dualpore/mesh";
import type { Spec } from "../case/schema.ts";
import type { Checker } from "../model/checker.ts";

/** The result of `startPetsc` in `@dualpore/petsc`. */
export interface Cluster extends ClusterSolvers {
  readonly world: Ranks;
  unusedOptions(): string[];
}

/** The cells of the whole mesh, or those that are marked. Collective. */
export function countCells(mesh: Mesh, marked?: Uint8Array): number {
  if (!mesh.part && !marked) return mesh.cellCount;
  let count = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) if (marked?.[cell] !== 0 && ownsCell(mesh, cell)) count++;
  return sumOverRanks(mesh, [count])[0];
}

export function onAnyRank(mesh: Mesh, holds: boolean): boolean {
  return fromAllRanks(mesh, holds).includes(true);
}

/** Refuses, by name, what cannot be spread over ranks. */
export function checkDistributed(spec: Partial<Spec>, checker: Checker): void {
  if (spec.adapt)
    checker.fail(["adapt"], "cannot be run with PETSc; refine with mesh.refine, or use another solver", true);
}

/** A warning for each of the case's PETSc options that no rank has used. Collective. */
export function optionWarnings({ solver }: Spec, cluster: Cluster | undefined): string[] {
  if (!cluster) return [];
  const given = (solver?.petscOptions ?? "").split(/\s+/);
  const [first, ...others] = cluster.world.gather(cluster.unusedOptions());
  // PETSc reads these only as it ends.
  const late = /^(log_|options_|memory_view|malloc_|objects_dump|citations)/;
  return first
    .filter((name) => others.every((unused) => unused.includes(name)))
    .filter((name) => given.includes(`-${name}`) && !late.test(name))
    .map((name) => `PETSc did not use the option -${name}; it may be misspelt.`);
}
