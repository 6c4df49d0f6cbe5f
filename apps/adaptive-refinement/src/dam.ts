// The problem of examples/dam/case.yaml, on a copy of its mesh or any refinement of it.
import { readFileSync } from "node:fs";
import { readGmsh } from "@dualpore/io";
import type { Mesh } from "@dualpore/mesh";
import type { FlowProblem } from "@dualpore/porous";

const WEIGHT = 9810;

export function damMesh(): Mesh {
  return readGmsh(readFileSync(new URL("../dam.msh", import.meta.url)));
}

export function damProblem(mesh: Mesh): FlowProblem {
  const permeability = (rock: number, lens: number): Float64Array => {
    const values = new Float64Array(mesh.cellCount).fill(rock);
    for (const cell of mesh.regions.get("clay lens") ?? []) values[cell] = lens;
    return values;
  };
  const [reservoir, tailwater] = [{ pressure: 20 * WEIGHT }, { pressure: 2 * WEIGHT }];
  return {
    mesh,
    viscosity: 1e-3,
    transfer: 1e-17,
    bodyForce: [0, -WEIGHT],
    macro: { permeability: permeability(2e-12, 1e-16), boundary: { reservoir, tailwater } },
    micro: { permeability: permeability(1e-14, 1e-17), boundary: { reservoir } },
  };
}
