import { mkdirSync, writeFileSync } from "node:fs";
import { benchPath } from "./process.ts";

/** A number in [0, 1) that depends on its integer argument alone. */
export function noise(index: number): number {
  let bits = Math.imul(index + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** Writes 20 layers of 100 cells from 0.001 to 1000 mD: streaks some ten cells long, unrelated from layer to layer. */
export function writeReservoir(): void {
  const values = Array.from({ length: 2000 }, (_: unknown, cell: number): string => {
    const [streak, along] = [Math.floor(cell / 10), (cell % 10) / 10];
    const level = 0.85 * ((1 - along) * noise(streak) + along * noise(streak + 1)) + 0.15 * noise(cell + 1000);
    return (10 ** (6 * level - 3)).toPrecision(5);
  });
  mkdirSync(benchPath("cases/generated"), { recursive: true });
  writeFileSync(benchPath("cases/generated/reservoir.grdecl"), `PERMX\n${values.join("\n")}\n/\n`);
}
