export { MshError } from "./error.ts";
export { parseMsh } from "./parse.ts";
export type { ElementSet, ElementShape, ElementType, Msh, PhysicalGroup } from "./types.ts";
