import type { History } from "./types.ts";

/** Numbers at one time, in the shape that the history has lists in. */
export type Moment = { readonly [key: string]: number | Moment | readonly Moment[] | undefined };

type Tree = number | undefined | { [key: string]: Tree };

/** Two features' parts of a moment as one. Lists are joined entry by entry. */
export function merged(a: unknown, b: unknown): Moment {
  if (typeof a !== "object" || typeof b !== "object") return (b ?? a) as Moment;
  const [left, right] = [a, b] as Record<string, unknown>[];
  const entries = Object.keys({ ...left, ...right }).map((key) => [key, merged(left[key], right[key])]);
  return Array.isArray(a) ? (entries.map(([, value]) => value) as unknown as Moment) : Object.fromEntries(entries);
}

/** Some moments as one history. The last gives its shape, and what an earlier one lacks is zero. */
export function historyOf(moments: readonly Moment[]): History {
  const join = (values: readonly Tree[]): unknown => {
    const last = values.at(-1);
    if (typeof last !== "object") return values.map((value) => value ?? 0);
    const entries = Object.keys(last).map((key) => [
      key,
      join(values.map((value) => (value as typeof last | undefined)?.[key])),
    ]);
    return Array.isArray(last) ? entries.map(([, lists]) => lists) : Object.fromEntries(entries);
  };
  return join(moments as Tree[]) as History;
}
