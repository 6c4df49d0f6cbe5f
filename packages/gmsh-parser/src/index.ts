export { MshError } from "./error.ts";
export { parseMsh } from "./parse.ts";
export { encodingOf, textOf } from "./text.ts";
export type { ElementSet, ElementShape, ElementType, Msh, PeriodicLink, PhysicalGroup } from "./types.ts";
