/** The keys and list positions that lead to a value of a case. */
export type CasePath = readonly (string | number)[];

/** One mistake in a case, with its place where that is known. */
export interface CaseIssue {
  readonly message: string;
  readonly path: CasePath;
  /** The case file's name, or the `--set` argument that gave the value. */
  readonly source?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** Counted from 1. */
  readonly column?: number;
}

export type Place = Pick<CaseIssue, "source" | "line" | "column">;

/** A mistake that has not been given its place yet. */
export interface Fault {
  readonly message: string;
  readonly path: CasePath;
  /** Whether the key is wrong, rather than its value. */
  readonly inKey?: boolean;
}

const MOST_SHOWN = 50;

export function pathText(path: CasePath): string {
  const parts = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`));
  return parts.join("").replace(/^\./, "");
}

export function startsWith(path: CasePath, prefix: CasePath): boolean {
  return prefix.length <= path.length && prefix.every((key, i) => `${key}` === `${path[i]}`);
}

function issueText({ source, line, column, path, message }: CaseIssue): string {
  const place = [source, line, column].filter((part) => part !== undefined);
  return [place.join(":"), pathText(path), message].filter(Boolean).join(": ");
}

/** A case that cannot be solved as written. The message has one line for each mistake. */
export class CaseError extends Error {
  override readonly name = "CaseError";
  /** Every mistake found, in the order of the file. */
  readonly issues: readonly CaseIssue[];

  constructor(issues: readonly CaseIssue[]) {
    const sorted = issues.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0));
    const rest = sorted.length > MOST_SHOWN ? [`… and ${sorted.length - MOST_SHOWN} more`] : [];
    super([...sorted.slice(0, MOST_SHOWN).map(issueText), ...rest].join("\n"));
    this.issues = sorted;
  }
}
