// Numbers as people and spreadsheets spell them.

import { quote } from "../errors.ts";
import type { Row, Sheet } from "./rows.ts";

/** What stands between the whole part of a number and its fraction. */
export type DecimalMark = "point" | "comma";

const SPELLING = {
  point: /^[+-]?((\d+|[1-9]\d{0,2}([,' ]\d{3})+)(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i,
  comma: /^[+-]?((\d+|[1-9]\d{0,2}([.' ]\d{3})+)(,\d+)?|,\d+)([ed][+-]?\d+)?$/i,
};

/** A cell's number, or NaN. The other mark may group thousands. */
export function numberOf(cell: string, mark: DecimalMark): number {
  if (!SPELLING[mark].test(cell)) return Number.NaN;
  const plain = cell.replace(mark === "point" ? /[,' ]/g : /[.' ]/g, "");
  return Number(plain.replace(",", ".").replace(/d/i, "e"));
}

export function isNumber(cell: string): boolean {
  return SPELLING.point.test(cell) || SPELLING.comma.test(cell);
}

/**
 * The mark of most cells that only one mark can read. Without any such cell, 1,250 leaves it open, and is refused. 1.250 then has
 * a decimal point, with a warning if it stands among semicolons, or in a column with a number such as 900.
 */
export function decimalOf(rows: readonly Pick<Row, "line" | "cells">[], { lines, refuse, warn }: Sheet): DecimalMark {
  const cells = rows.flatMap(({ line, cells }) => cells.map((text, column) => ({ line, column, text })));
  const votes = cells.map(({ text }) => Number(SPELLING.comma.test(text)) - Number(SPELLING.point.test(text)));
  if (votes.some(Boolean)) return votes.reduce((sum, vote) => sum + vote) > 0 ? "comma" : "point";
  const advice = "may mark decimals or thousands; give decimal: comma or point";
  const open = cells.filter(({ text }) => /[,.]/.test(text) && isNumber(text));
  const comma = open.find(({ text }) => text.includes(","));
  if (comma) refuse(`the comma of ${quote(comma.text)} ${advice}`, comma.line);
  const withHundreds = new Set(cells.filter(({ text }) => /^-?\d{3}$/.test(text)).map(({ column }) => column));
  const point = open.find(({ line, column }) => withHundreds.has(column) || lines[line - 1].includes(";"));
  if (point) warn(`the point of ${quote(point.text)} is taken for a decimal one, but it ${advice}`, point.line);
  return "point";
}

/** Whether a cell says that nothing was measured. */
export function isMissing(cell: string): boolean {
  return /^(-*|—|\?|\.|#?n\/?[av]|n\.a\.|nan|null|none|missing)$/i.test(cell);
}
