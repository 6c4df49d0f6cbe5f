// Numbers as people and spreadsheets spell them.

import { quote } from "../errors.ts";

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

/** The mark of most cells that only one mark can read. Without any such cell, 1,250 leaves it open, and is refused. */
export function decimalOf(cells: readonly string[], refuse: (reason: string, index: number) => never): DecimalMark {
  const votes = cells.map((cell) => Number(SPELLING.comma.test(cell)) - Number(SPELLING.point.test(cell)));
  if (votes.some(Boolean)) return votes.reduce((sum, vote) => sum + vote) > 0 ? "comma" : "point";
  const open = cells.findIndex((cell) => cell.includes(",") && isNumber(cell));
  if (open < 0) return "point";
  return refuse(
    `the comma of ${quote(cells[open])} may mark decimals or thousands; give decimal: comma or point`,
    open,
  );
}

/** Whether a cell says that nothing was measured. */
export function isMissing(cell: string): boolean {
  return /^(-*|—|\?|\.|#?n\/?[av]|n\.a\.|nan|null|none|missing)$/i.test(cell);
}
