import { mapPoints } from "@dualpore/mesh";
import { fieldMap } from "@dualpore/plot";
import type { Picture, Result } from "dualpore";
import { type Units, withUnit } from "../run/units.ts";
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

/** Each scenario's drawdown in the macro-pores, at its end. */
export function scenarioPictures({ scenarios }: Result, units: Units): Picture[] {
  return [...(scenarios ?? [])].flatMap(
    ([
      name,
      {
        result,
        drawdowns: [field],
      },
    ]): Picture[] => {
      if (field?.mesh.dim !== 2) return [];
      const { wells } = landmarksOf(result);
      const svg = fieldMap(field, {
        title: `Drawdown in ${name}`,
        label: withUnit("drawdown", units),
        axisLabels: (result.solution.problem.axisymmetric ? ["r", "z"] : ["x", "y"]).map((axis) =>
          withUnit(axis, units, "x"),
        ),
        meshLines: false,
        markers: [{ points: wells.map(({ at }) => at), marker: "circle", colour: "#000000", hollow: true }],
      });
      return [{ heading: "Scenarios", svg }];
    },
  );
}
