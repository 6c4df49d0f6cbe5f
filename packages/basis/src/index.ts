export { type LagrangeBasis, lagrangeBasis, type Tabulation } from "./lagrange.ts";
export { type Quadrature, quadrature } from "./quadrature.ts";
export { basisSize, type ReferenceCell, referenceCell, SHAPES, type Shape } from "./reference.ts";
export { cubeFilling, subdivide, type Tile } from "./subdivision.ts";
