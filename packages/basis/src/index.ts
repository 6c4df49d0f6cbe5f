export { type LagrangeBasis, lagrangeBasis, type Tabulation } from "./lagrange.ts";
export { type Quadrature, quadrature } from "./quadrature.ts";
export { type ReferenceCell, referenceCell, SHAPES, type Shape } from "./reference.ts";
