/** Edits (insert, delete, replace, swap neighbours) that turn one word into another. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length];
}

const LONGEST_SHOWN = 60;
const MOST_LISTED = 20;

/** The known name that `word` most likely stands for, if any is close. */
export function nearest(word: string, known: Iterable<string>): string | undefined {
  const typed = word.slice(0, LONGEST_SHOWN).normalize().toLowerCase();
  let best: string | undefined;
  let least = Math.min(typed.length, Math.max(2, Math.floor(typed.length / 3) + 1));
  for (const name of known) {
    const candidate = name.slice(0, LONGEST_SHOWN).normalize().toLowerCase();
    const abbreviates = typed.length >= 3 && candidate.includes(typed);
    // A word that lacks only its last letter is likelier than any other slip.
    const shortened = candidate.slice(0, -1) === typed ? 0.9 : 1.5;
    const distance = abbreviates && candidate !== typed ? shortened : editDistance(typed, candidate);
    if (distance < least) [best, least] = [name, distance];
  }
  return best;
}

/** A user's text as it is shown in a message: quoted, escaped and not too long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text);
}

/** The sentence that follows "unknown name": the nearest right one, or else all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const near = nearest(word, known);
  if (near !== undefined) return `Did you mean ${quote(near)}?`;
  if (known.length === 0) return "There are none.";
  const more = known.length > MOST_LISTED ? ` and ${known.length - MOST_LISTED} more` : "";
  return `Choose from ${known.slice(0, MOST_LISTED).map(quote).join(", ")}${more}.`;
}

/** A whole number with thousands separators. `toLocaleString` would spend milliseconds on loading locale data. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** "a, b and c". */
export function listed(words: readonly string[]): string {
  return [words.slice(0, -1).join(", "), words.at(-1)].filter(Boolean).join(" and ");
}

/** A number to a few significant digits, without trailing zeros. */
export function rounded(value: number, digits = 6): string {
  const short = Number(value.toPrecision(digits));
  const size = Math.abs(short);
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? short.toExponential() : String(short);
}

/** Map coordinates keep all their whole digits. */
export function pointText(point: ArrayLike<number>, digits = 9): string {
  const text = (value: number): string =>
    Math.abs(value) >= 1e6 && Math.abs(value) < 1e9
      ? String(Number(value.toFixed(Math.max(0, digits - 7))))
      : rounded(value, digits);
  return `(${Array.from(point, text).join(", ")})`;
}

/** Shortens a list of warnings. Where over three differ only in the well that they name and in their numbers, one speaks for all. */
export function condensed(warnings: readonly string[]): string[] {
  const nameIn = (warning: string): string | undefined => /\b(?:well|leakage) "([^"]*)"/.exec(warning)?.[1];
  const kinds = new Map<string, string[]>();
  for (const warning of new Set(warnings)) {
    const name = nameIn(warning);
    const kind = name
      ? warning
          .replace(`"${name}"`, "")
          .replace(`.${name}.`, "")
          .replace(/[-+\d.e]*\d/g, "")
      : warning;
    if (!kinds.get(kind)?.push(warning)) kinds.set(kind, [warning]);
  }
  return [...kinds.values()].flatMap(([first, ...others]) => {
    if (others.length < 3) return [first, ...others];
    const names = others.slice(0, MOST_LISTED).map((warning) => `"${nameIn(warning)}"`);
    const more = others.length > MOST_LISTED ? [`${grouped(others.length - MOST_LISTED)} more`] : [];
    return `${first} The like holds for ${listed([...names, ...more])}.`;
  });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
