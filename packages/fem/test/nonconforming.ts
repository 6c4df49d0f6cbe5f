import { quadrature, type Shape } from "@dualpore/basis";
import { embedPoints, evaluateField, type Mesh, type NodalField, refineMesh } from "@dualpore/mesh";
import { largest } from "./gaps.ts";
import { type Random, randomOrders, rebuilt, seeded, unitBox } from "./meshes.ts";

/** A field's largest jump across any facet, relative to its largest value. */
export function largestJump(field: NodalField): number {
  const { interior, embeddings } = field.mesh;
  const jumps = Array.from({ length: interior.count }, (_, facet) => {
    const [plus, minus] = [interior.plus, interior.minus].map((side) => {
      const embedding = embeddings[side.embeddings[facet]];
      return evaluateField(field, side.cells[facet], embedPoints(embedding, quadrature(embedding.shape, 7).points));
    });
    return largest(plus.map((value, i) => value - minus[i]));
  });
  return largest(jumps) / largest(field.values);
}

function refinedInPlaces(mesh: Mesh, factors: number[], random: Random): Mesh {
  const marks = ({ cellShapes }: Mesh) => cellShapes.map((_, i) => +(i === 1 || random() < 0.2));
  return factors.reduce((last, factor) => refineMesh(last, marks(last), factor), mesh);
}

/** A box with random refinement, orders and flips, on which a continuous space exists. */
export function randomlyRefined(shape: Shape, seed: number) {
  const random = seeded(seed);
  const box = rebuilt(unitBox(shape, ["tetrahedron", "pyramid"].includes(shape) ? 1 : 2), { random });
  const mesh = refinedInPlaces(box, box.dim === 3 ? [1 + seed] : [2, 3], random);
  return { mesh, orders: randomOrders(mesh, mesh.dim === 3 && seed === 2 ? 2 : 3, random), random };
}

/** Bricks cut in halves and in thirds, so that some facets overlap though neither holds the other. */
export function crossingFacets(random: Random): Mesh {
  return refinedInPlaces(rebuilt(unitBox("hexahedron", 2), { random }), [2, 3], random);
}
