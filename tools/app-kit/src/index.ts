export type { Figures } from "./app.ts";
export { channelErrors, channelProblem } from "./channel.ts";
export { type ExactFlow, FIELDS, type FieldErrors, fieldErrors, fieldMaps, profile, SYMBOLS } from "./fields.ts";
export { inverseLaplace } from "./laplace.ts";
export { LAYERED_SIZE, LAYERED_SOLUTION, layeredProblem } from "./layered.ts";
export { type ExactNetwork, smoothErrors, smoothProblem, smoothSolution, unitBox } from "./smooth.ts";
