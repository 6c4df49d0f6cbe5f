import { lagrangeBasis, quadrature, referenceCell, type Shape } from "@dualpore/basis";
import { type DegreeOfFreedom, type Element, pointsOf } from "./element.ts";

/** The flux at points inside each facet. They are symmetric, so that neighbours of any orientation agree on them. */
function facetFluxes(shape: Shape, order: number): DegreeOfFreedom[] {
  const { dim, normals, facetShapes } = referenceCell(shape);
  return normals.flatMap((normal, facet) => {
    const { nodes, facetNodes } = lagrangeBasis(shape, order + (facetShapes[facet] === "triangle" ? 2 : 1));
    const isInside = (node: number): boolean => facetNodes.filter((each) => each.includes(node)).length === 1;
    // With this length, the flux is per area of the facet's own reference shape, as it is for the neighbour.
    const direction = normal.map(Math.sign);
    const points = pointsOf(nodes, dim);
    return [...facetNodes[facet]].filter(isInside).map((node) => ({ at: points[node], direction }));
  });
}

/** Vectors whose normal component is continuous. At order n that component, and the divergence, are of order n − 1. */
export const raviartThomas: Element = {
  name: "Raviart–Thomas",
  define(shape, order) {
    if (order < 1 || shape === "pyramid") return undefined;
    const { dim, sums, normals } = referenceCell(shape);
    const lower = lagrangeBasis(shape, order - 1);
    const axes = [0, 1, 2].slice(0, dim);
    const units = axes.map((own) => axes.map((axis) => Number(axis === own)));
    const inside = pointsOf(quadrature(shape, 2 * order).points, dim);
    return {
      degree: order,
      dofs: [...facetFluxes(shape, order), ...inside.flatMap((at) => units.map((direction) => ({ at, direction })))],
      span(point) {
        const values = [...lower.tabulate(Float64Array.from(point)).values];
        // Beside all vectors of the lower order it has x times the highest terms, for which the far facet's functions serve.
        const radial = sums.flatMap((own) => {
          const far = order === 1 ? [0] : lower.facetNodes[normals.findIndex((normal) => normal[own[0]] > 0)];
          return Array.from(far, (node) => point.map((x, axis) => (own.includes(axis) ? x * values[node] : 0)));
        });
        return [...values.flatMap((value) => units.map((unit) => unit.map((part) => part * value))), ...radial];
      },
    };
  },
};
