import { gridIndices } from "./lattice.ts";
import { narrowedBy, referenceCell, type Shape } from "./reference.ts";

/** A cell whose vertices have whole-number coordinates. It is an affine image of its reference cell, and not mirrored. */
export interface Tile {
  readonly shape: Shape;
  readonly vertices: number[][];
}

/**
 * Each tile as the unit cube's vertices, numbered with x fastest. Simplices are Kuhn's, the paths along edges from the
 * lowest corner to the highest. Where one would be mirrored, its first and third vertices are swapped, which leaves its
 * own subdivision as it is. A prism is such a triangle drawn out, and a pyramid is two such tetrahedra.
 */
const FILLINGS: Readonly<Record<Shape, Partial<Record<Shape, string>>>> = {
  point: { point: "0" },
  interval: { interval: "01" },
  triangle: { triangle: "013 320" },
  quadrilateral: { quadrilateral: "0123" },
  tetrahedron: { tetrahedron: "0137 3207 0267 6407 0457 5107" },
  hexahedron: { hexahedron: "01234567" },
  prism: { prism: "013457 320764" },
  pyramid: { pyramid: "01237 75640", tetrahedron: "0267 5107" },
};

/** Cells of a shape that fill the unit cube, and match those of the cubes around it. Pyramids need tetrahedra too. */
export function cubeFilling(shape: Shape): Tile[] {
  const corners = gridIndices(referenceCell(shape).dim, 1);
  return Object.entries(FILLINGS[shape]).flatMap(([own, tiles]) =>
    tiles.split(" ").map((tile) => ({ shape: own as Shape, vertices: Array.from(tile, (at) => corners[Number(at)]) })),
  );
}

/**
 * The cells that fill a reference cell when its edges are cut in `factor` parts, in its coordinates times `factor`.
 * They have its shape, but for the tetrahedra among a pyramid's.
 */
export function subdivide(shape: Shape, factor: number): Tile[] {
  const cell = referenceCell(shape);
  const filling = cubeFilling(shape);
  const next = cell.centre.map((_, axis) => narrowedBy(cell, axis)[0]);
  // Freudenthal's subdivision: this shear takes the cube's first tile, which smaller ones fill, to the reference cell.
  const shear = (steps: number[]): number[] => steps.map((step, axis) => step - (steps[next[axis]] ?? 0));
  return gridIndices(cell.dim, factor - 1)
    .flatMap((brick) =>
      filling.map((tile) => ({
        shape: tile.shape,
        vertices: tile.vertices.map((corner) => shear(corner.map((step, axis) => step + brick[axis]))),
      })),
    )
    .filter(({ vertices }) => vertices.every((vertex) => vertex.every((step) => step >= 0)));
}
