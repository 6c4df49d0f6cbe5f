import { mapPoints } from "@dualpore/mesh";
import type { Result } from "dualpore";
import type { Landmarks } from "./protocol.ts";

/** The wells, rivers, walls and fractures of a map. */
export function landmarksOf({ solution: { problem }, fractures = [] }: Result): Landmarks {
  const { mesh, wells = {}, macro, micro } = problem;
  if (mesh.dim !== 2) return { wells: [], river: [], wall: [], fracture: [] };
  const { cells, embeddings } = mesh.interior.plus;
  const along = (names: readonly string[]): number[] =>
    names.flatMap((name) =>
      Array.from(mesh.interfaces?.get(name) ?? []).flatMap((facet) => [
        ...mapPoints(mesh, cells[facet], mesh.embeddings[embeddings[facet]].corners),
      ]),
    );
  return {
    wells: Object.entries(wells).flatMap(([name, { at }]) => (at ? { name, at: [at[0], at[1]] } : [])),
    river: along(
      [macro, micro].flatMap(({ leakage = {} }) => Object.values(leakage).flatMap(({ line }) => line ?? [])),
    ),
    wall: along([macro, micro].flatMap(({ walls = [] }) => walls)),
    fracture: fractures.flatMap(({ corners }) => corners.flat()),
  };
}
