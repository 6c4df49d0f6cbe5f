export { MshError } from "./error.ts";
export { parseMsh } from "./parse.ts";
export type { ElementSet, ElementShape, ElementType, Msh, PeriodicLink, PhysicalGroup } from "./types.ts";
