export type { Figures } from "./app.ts";
