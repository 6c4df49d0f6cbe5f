// A solute diffuses from a fracture into a thin skin of rock. Cells that are far deeper than that cannot tell how much it takes up.

import { CELLS, coefficient, integral } from "@dualpore/fem";
import { atCentres, multiples } from "@dualpore/fem/internal";
import { fromAllRanks, type Mesh, type ThinCells } from "@dualpore/mesh";
import type { FractureFlow, TransportProblem } from "@dualpore/porous";
import { quote, rounded } from "../../words.ts";

/** A cell that is this many times as deep as the solute gets does not resolve it. */
const COARSE = 3;
/** Diffusion counts if it takes this share of what the fracture carries. */
const SHARE = 0.1;

/** For each cell of rock: d/R, and θR over the extent. */
function rockOf({
  mesh,
  macro,
  porosity = 1,
  diffusivity = 0,
  thickness = 1,
  axisymmetric,
}: TransportProblem): Float64Array[] {
  const [pores, retardation] = [coefficient(macro?.porosity ?? porosity), coefficient(macro?.retardation ?? 1)];
  const diffusion = macro ? coefficient(macro.diffusion ?? 0) : coefficient(diffusivity).over(pores);
  const rock = { ...CELLS, subset: multiples((mesh.thin as ThinCells).bulk.cellCount) };
  const values = [diffusion.over(retardation), pores.times(retardation).times(coefficient(thickness))];
  const [spreads, capacities] = atCentres(
    mesh,
    values.map((value) => [integral(rock, value)]),
  );
  return [
    spreads,
    capacities.map((value, cell) => (axisymmetric ? 2 * Math.PI * mesh.cellCentres[cell * mesh.dim] * value : value)),
  ];
}

/** The two cells beside a thin one, each with twice the distance of its centre. */
export function beside({ thin, dim, cellCentres }: Mesh, thinCell: number): { cell: number; height: number }[] {
  const { bulk, facets, normals } = thin as ThinCells;
  const k = thinCell - bulk.cellCount;
  return [bulk.interior.plus, bulk.interior.minus].map(({ cells }) => {
    const cell = cells[facets[k]];
    const offset = (axis: number): number => cellCentres[cell * dim + axis] - cellCentres[thinCell * dim + axis];
    const distance = normals.subarray(k * dim, (k + 1) * dim).reduce((sum, part, axis) => sum + part * offset(axis), 0);
    return { cell, height: 2 * Math.abs(distance) };
  });
}

/** A warning if diffusion into the rock matters at some fracture by this `time`, and the cells are too deep for it. Collective. */
export function coarseForDiffusion(
  transport: TransportProblem,
  flows: readonly FractureFlow[],
  time: number,
): string | undefined {
  const [{ mesh }, [spreads, capacities]] = [transport, rockOf(transport)];
  const own = flows.flatMap(({ network, name, cell: thinCell, size, flow, gained, crossing }) =>
    beside(mesh, thinCell).flatMap(({ cell, height }) => {
      const [depth, along] = [Math.sqrt(spreads[cell] * time), Math.hypot(...flow)];
      // This is the flow of water that would bring as much, per length or area.
      const uptake = (capacities[cell] * depth) / time;
      const outruns = along > uptake * height && uptake * size > Math.abs(gained) + Math.abs(crossing);
      const isCoarse = network === "macro" && outruns && height > COARSE * depth;
      return isCoarse ? { name, depth, size, along, taken: uptake * size } : [];
    }),
  );
  const sums = new Map<string, { size: number; along: number; taken: number }>();
  for (const { name, depth, ...piece } of fromAllRanks(mesh, own).flat()) {
    const { size = 0, along = 0, taken = 0 } = sums.get(name) ?? {};
    const sum = { size: size + piece.size, along: Math.max(along, piece.along), taken: taken + piece.taken };
    sums.set(name, sum);
    if (sum.taken > SHARE * sum.along * (mesh.dim === 3 ? Math.sqrt(sum.size) : 1))
      return `The solute diffuses only about ${rounded(depth, 2)} from the fracture ${quote(name)} into the rock by t = ${rounded(time)}, and the cells beside it are too deep to show how much that takes up. Refine them towards that depth, by mesh.refine.`;
  }
  return undefined;
}
