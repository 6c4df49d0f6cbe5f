import type { Feature } from "../../core/feature.ts";
import { bind, networkKeys, open, type Spec } from "./problem.ts";

/** Fractures and faults along lines and surfaces of the mesh. */
export const fractures = { networkKeys, open, bind } satisfies Feature<Spec>;
