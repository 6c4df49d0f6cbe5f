/** Rows under named columns. `null` is an empty cell. */
export interface Table {
  columns: string[];
  rows: (number | string | null)[][];
}

/**
 * Writes a table as CSV, with every digit of each number. Numbers that are not finite become empty cells.
 * Text that a spreadsheet would run as a formula gets a leading apostrophe.
 */
export function writeCsv(table: Table): string {
  return [table.columns, ...table.rows].map((row) => `${row.map(writeCell).join(",")}\n`).join("");
}

function writeCell(cell: number | string | null): string {
  if (typeof cell !== "string") return Number.isFinite(cell) ? String(cell) : "";
  // Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell there, inside quotes or not.
  const text = cell.replace(/(^|[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g, "$1'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
