export type { Figures } from "./app.ts";
export { channelErrors, channelProblem } from "./channel.ts";
export { FIELDS, type FieldErrors, fieldMaps, profile, SYMBOLS } from "./fields.ts";
export { type ExactNetwork, smoothErrors, smoothProblem, smoothSolution, unitBox } from "./smooth.ts";
