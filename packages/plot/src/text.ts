const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };
const CONTROL_PICTURES = 0x2400;

/** Replaces what XML forbids, or what would reorder the text around it, by a visible sign. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu, (character: string): string => {
    if ("\t\n\r".includes(character)) return " ";
    const code = character.charCodeAt(0);
    return code < 32 ? String.fromCharCode(CONTROL_PICTURES + code) : "\ufffd";
  });
}

/** Makes any text safe as the content or a quoted attribute of an HTML or SVG element. */
export function escapeText(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character: string): string => ENTITIES[character]);
}

/** Upper bounds, in ems, on the widths of glyphs in Helvetica and its metric twins. */
const GLYPH_WIDTHS: readonly [RegExp, number][] = [
  [/[ijl'|\u202f]/, 0.26],
  [/[ !,./:;I[\\\]ft]/, 0.28],
  [/[()\-r`{}"*⁰¹²³⁴-⁻]/, 0.4],
  [/[₀-₉ₐₑₕ-ₜₓᵢ-ᵥ]/, 0.44],
  [/[ckszvxyJ]/, 0.5],
  [/[a-hn-qu0-9L#$?_]/, 0.56],
  [/[+<=>^~−×FTZ]/, 0.62],
  [/[w&A-EHKNPRSUVXY]/, 0.73],
  [/[mMGOQ\u00c0-\u052f]/, 0.84],
];

/** An estimate that errs on the wide side, since there is no DOM to measure with. */
export function textWidth(text: string, size: number): number {
  let ems = 0;
  for (const glyph of text) ems += GLYPH_WIDTHS.find(([pattern]): boolean => pattern.test(glyph))?.[1] ?? 1.05;
  return ems * size;
}

export function widest(texts: readonly string[], size: number): number {
  return texts.reduce((most: number, text: string): number => Math.max(most, textWidth(text, size)), 0);
}

const MOST_LINES = 4;

/** Breaks text at spaces, or inside a word that is longer than a line. Text that runs on and on ends in an ellipsis. */
export function wrapText(text: string, size: number, width: number): string[] {
  const lines: string[] = [];
  let line = "";
  let used = 0;
  for (const glyph of printable(text).trim()) {
    const advance = textWidth(glyph, size);
    if (used + advance > width && line !== "" && glyph !== " ") {
      if (lines.length === MOST_LINES - 1) return [...lines, `${line.trimEnd()}…`];
      const space = line.lastIndexOf(" ");
      lines.push(space > 0 ? line.slice(0, space) : line);
      line = space > 0 ? line.slice(space + 1) : "";
      used = textWidth(line, size);
    }
    line += glyph;
    used += advance;
  }
  return line === "" ? lines : [...lines, line];
}
