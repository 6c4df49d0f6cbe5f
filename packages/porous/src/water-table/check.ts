import { ProblemError } from "@dualpore/fem";
import { NETWORKS } from "../problem/medium.ts";
import { orderOf, sameOrder } from "../problem/method.ts";
import type { FlowMethod, FlowProblem } from "../problem/problem.ts";

const NEEDS_ONE = "needs a water table: give a map a bottom, or a section or a solid waterTable: true";

/** Throws a ProblemError for what needs a water table and has none, or cannot go with one. */
export function checkWaterTable(problem: FlowProblem, method: Required<FlowMethod>): void {
  const { family } = method;
  const { mesh, waterTable, axisymmetric, thickness, datum } = problem;
  const isSolid = mesh.dim + Number(Boolean(axisymmetric)) > 2;
  const isMap = typeof waterTable === "object";
  const ofNetworks = NETWORKS.flatMap((name): [unknown, string[], string][] => {
    const { specificYield, outlets = {}, bodyForce } = problem[name];
    const face = Object.keys(outlets).find((each) => "seepage" in outlets[each]);
    return [
      [!waterTable && specificYield, [name, "specificYield"], NEEDS_ONE],
      [!waterTable && face, [name, "boundary", `${face}`, "seepage"], NEEDS_ONE],
      [
        waterTable && (bodyForce ?? problem.bodyForce),
        [isMap ? "bottom" : "waterTable"],
        "a water table needs water of one density, and no body force",
      ],
    ];
  });
  const faults: [wrong: unknown, path: string[], message: string][] = [
    ...ofNetworks,
    [isMap && isSolid, ["bottom"], "is for a map or a line; in a section or a solid, give waterTable: true"],
    [isMap && thickness !== undefined, ["thickness"], "bottom and top take its place; give one or the other"],
    [
      waterTable === true && mesh.dim === 1 && axisymmetric,
      ["waterTable"],
      "a radial line has no axis that is up; give it a bottom instead",
    ],
    [
      waterTable && mesh.thin,
      [isMap ? "bottom" : "waterTable"],
      "fractures and faults cannot fall dry, so they need confined rock; draw them as thin zones, or tight ones as walls",
    ],
    [waterTable && datum, ["datum"], "cannot fix the height of a water table; give a head on a boundary, or a leakage"],
    [waterTable && family === "cg", ["method", "family"], "cg cannot follow a water table; use primal"],
    [
      waterTable === true && family === "dg",
      ["method", "family"],
      "dg follows a water table only in a map; use primal",
    ],
    [
      waterTable && !sameOrder(orderOf(method, "p1"), orderOf(method, "p2")),
      ["method", "order"],
      "a water table needs the same order for p1 and p2",
    ],
  ];
  for (const [wrong, path, message] of faults) if (wrong) throw new ProblemError(path, message);
}
