// Eclipse multiplies the transmissibility between two cells. A fault with the resistance that this adds has the same effect.

import { CELLS, type Coefficient, coefficient, integral } from "@dualpore/fem";
import { atCentres } from "@dualpore/fem/internal";
import type { DeckFault } from "@dualpore/io";
import type { Mesh, ThinCells } from "@dualpore/mesh";
import type { Fracture, Network } from "@dualpore/porous";

/** A smaller multiplier is taken as this. */
const LEAST = 1e-12;
/** Beside the cells, an aperture that holds and carries no water to speak of. */
const HAIRLINE = 1e-6;

/** Returns a function that gives the permeability of one of some cells in a direction. */
function permeabilityIn(
  mesh: Mesh,
  subset: Int32Array,
  given: Network["permeability"],
): (cell: number, along: Float64Array) => number {
  const entries: Coefficient[] = Array.isArray(given) ? given.flat() : [given];
  const values = atCentres(
    mesh,
    entries.map((entry) => [integral({ ...CELLS, subset }, coefficient(entry))]),
  );
  if (values.length === 1) return (cell) => values[0][cell];
  return (cell, along) => values.reduce((sum, own, k) => sum + own[cell] * along[k % 3] * along[Math.floor(k / 3)], 0);
}

/** One fracture for all of a deck's faults, in a network of this permeability. Where two share a face, both multipliers count. */
export function fractureOfFaults(
  mesh: Mesh,
  faults: readonly DeckFault[],
  permeability: Network["permeability"],
): Fracture {
  const { bulk, facets, cells, normals } = mesh.thin as ThinCells;
  const tags = bulk.cellTags as Int32Array;
  const sides = [bulk.interior.plus.cells, bulk.interior.minus.cells];
  const beside = new Set(sides.flatMap((side) => Array.from(facets, (facet) => side[facet])));
  const rock = permeabilityIn(mesh, Int32Array.from(beside), permeability);
  const multipliers = new Float64Array(mesh.cellCount).fill(1);
  const [aperture, across] = [0, 1].map(() => new Float64Array(mesh.cellCount));
  for (const { name, multiplier, halfLength } of faults) {
    for (const cell of cells.get(name) ?? []) {
      const k = cell - bulk.cellCount;
      const pair = sides.map((side) => side[facets[k]]);
      const lengths = pair.map((own, i) => halfLength(tags[own], tags[pair[1 - i]]));
      const resistance = pair.reduce(
        (sum, own, i) => sum + lengths[i] / rock(own, normals.subarray(3 * k, 3 * k + 3)),
        0,
      );
      multipliers[cell] = Math.max(LEAST, multipliers[cell] * multiplier);
      aperture[cell] = HAIRLINE * (lengths[0] + lengths[1]);
      across[cell] = aperture[cell] / (resistance * (1 / multipliers[cell] - 1));
    }
  }
  return { aperture, permeability: across };
}
