import { AREAS } from "./areas.ts";
import type { Check } from "./check.ts";
import { SOLUTES } from "./solutes.ts";
import { STRIPS } from "./strips.ts";

export const CHECKS: Record<string, Check> = { ...STRIPS, ...AREAS, ...SOLUTES };
