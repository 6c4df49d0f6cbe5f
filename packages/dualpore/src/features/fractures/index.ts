import { referenceCell } from "@dualpore/basis";
import { cellShape, evaluateField, fromAllRanks, mapPoints } from "@dualpore/mesh";
import { type FractureFlow, fractureFlows } from "@dualpore/porous";
import type { Feature, Run } from "../../core/feature.ts";
import type { FracturePiece, FractureSummary } from "../../core/types.ts";
import { cautions } from "./cautions.ts";
import { byLevel } from "./overlaps.ts";
import { bind, networkKeys, open, type Spec } from "./problem.ts";
import { report, table } from "./report.ts";

/** All ranks' pieces of the fractures, with their corners and concentrations. Collective. */
function piecesOf({ model: { mesh }, fields }: Run<Spec>, flows: readonly FractureFlow[]): FracturePiece[] {
  const { dim } = mesh;
  const own = flows.map(({ cell, ...flow }): FracturePiece => {
    const { vertices, centre } = referenceCell(cellShape(mesh, cell));
    const round = [0, 1, 3, 2].flatMap((k) => (k < vertices.length / 2 ? [vertices[k]] : []));
    const corners = round.map((vertex) =>
      Array.from(mapPoints(mesh, cell, Float64Array.from(vertex)).subarray(0, dim)),
    );
    const solute = (flow.network === "micro" && fields.c2) || (fields.c1 ?? fields.c);
    return {
      ...flow,
      corners,
      ...(solute && { concentration: evaluateField(solute, cell, Float64Array.from(centre))[0] }),
    };
  });
  return fromAllRanks(mesh, own).flat();
}

function summaryOf(pieces: readonly FracturePiece[], { problem }: Run<Spec>["model"]): FractureSummary[] {
  const sums = new Map<string, FractureSummary>();
  for (const network of ["macro", "micro"] as const)
    for (const [name] of byLevel(problem.fractures?.[network] ?? {}))
      sums.set(`${network} ${name}`, { name, network, size: 0, flow: 0, gained: 0, crossing: 0 });
  for (const { network, name, size, flow, gained, crossing } of pieces) {
    const sum = sums.get(`${network} ${name}`) as FractureSummary;
    sums.set(`${network} ${name}`, {
      ...sum,
      size: sum.size + size,
      flow: Math.max(sum.flow, Math.hypot(...flow)),
      gained: sum.gained + gained,
      crossing: sum.crossing + crossing,
    });
  }
  return [...sums.values()];
}

/** Fractures and faults along lines and surfaces of the mesh. */
export const fractures = {
  networkKeys,
  open,
  bind,
  start(run) {
    if (!run.model.mesh.thin) return undefined;
    let pieces: FracturePiece[] = [];
    return {
      measure() {
        const flows = fractureFlows(run.solution);
        for (const warning of cautions(run, flows)) run.warnings.add(warning);
        pieces = piecesOf(run, flows);
        return { fractures: summaryOf(pieces, run.model) };
      },
      result: () => ({ fractures: pieces }),
    };
  },
  table,
  report,
} satisfies Feature<Spec>;
