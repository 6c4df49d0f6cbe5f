import type { History } from "./types.ts";

/** Numbers at one time, in the shape that the history has lists in. */
export type Moment = { readonly [key: string]: number | Moment | readonly Moment[] | undefined };

/** Two features' parts of a moment as one. Lists are joined entry by entry. */
export function merged(a: unknown, b: unknown): Moment {
  if (typeof a !== "object" || typeof b !== "object") return (b ?? a) as Moment;
  const [left, right] = [a, b] as Record<string, unknown>[];
  const entries = Object.keys({ ...left, ...right }).map((key) => [key, merged(left[key], right[key])]);
  return Array.isArray(a) ? (entries.map(([, value]) => value) as unknown as Moment) : Object.fromEntries(entries);
}

/** One number's values so far, or the parts of a mapping or a list. */
type Branch = number[] | { readonly isList: boolean; readonly parts: Map<string, Branch> };

/** A branch as a checkpoint holds it. */
export type SavedBranch = Float64Array | { readonly isList: boolean; readonly parts: readonly [string, SavedBranch][] };

/** Adds a part of the moment of some `index` to its branch, which it may have to make. */
function appended(branch: Branch | undefined, value: Moment[string], index: number): Branch {
  if (typeof value !== "object") {
    const values = (branch ?? []) as number[];
    while (values.length < index) values.push(0);
    values.push(value ?? 0);
    return values;
  }
  const fork = (branch ?? { isList: Array.isArray(value), parts: new Map() }) as Exclude<Branch, number[]>;
  for (const key of Object.keys(value))
    fork.parts.set(key, appended(fork.parts.get(key), (value as Moment)[key], index));
  return fork;
}

function savedOf(branch: Branch): SavedBranch {
  if (Array.isArray(branch)) return Float64Array.from(branch);
  return { isList: branch.isList, parts: Array.from(branch.parts, ([key, part]) => [key, savedOf(part)]) };
}

function restored(saved: SavedBranch): Branch {
  if (saved instanceof Float64Array) return Array.from(saved);
  return { isList: saved.isList, parts: new Map(saved.parts.map(([key, part]) => [key, restored(part)])) };
}

/** The moments of a run, kept as a list for each number, since decades of days with hundreds of wells have millions. */
export class Recording {
  private root: Branch;

  constructor(saved?: SavedBranch) {
    this.root = saved ? restored(saved) : appended(undefined, {}, 0);
  }

  get times(): readonly number[] {
    return ((this.root as Exclude<Branch, number[]>).parts.get("times") ?? []) as number[];
  }

  add(moment: Moment): void {
    this.root = appended(this.root, moment, this.times.length);
  }

  save(): SavedBranch {
    return savedOf(this.root);
  }

  /** The history at the times that it `keeps`, unless there are none. What a moment lacks is zero. */
  history(keeps: (time: number) => boolean = () => true): History | undefined {
    const kept = this.times.flatMap((time, index) => (keeps(time) ? index : []));
    const listsOf = (branch: Branch): unknown => {
      if (Array.isArray(branch)) return kept.map((index) => branch[index] ?? 0);
      const entries = Array.from(branch.parts, ([key, part]) => [key, listsOf(part)]);
      return branch.isList ? entries.map(([, lists]) => lists) : Object.fromEntries(entries);
    };
    return kept.length > 0 ? (listsOf(this.root) as History) : undefined;
  }
}
