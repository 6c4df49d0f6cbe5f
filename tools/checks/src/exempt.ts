/**
 * What is not yet held to one-way folders, to a doc comment on every export, or to importing packages by name.
 * This list only shrinks.
 */
export const EXEMPT: readonly string[] = ["packages/dualpore", "packages/plot", "apps/studio"];

export function isExempt(path: string): boolean {
  return EXEMPT.some((place) => `${path}/`.startsWith(`${place}/`));
}
