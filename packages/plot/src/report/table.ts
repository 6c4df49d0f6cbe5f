import { PlotError } from "../errors.ts";
import { formatNumber } from "../numbers.ts";
import { escapeText, printable } from "../text.ts";

/** Numbers are shown to four digits, and null as a dash. */
export type TableCell = string | number | null;

/** Rows of cells under named columns. */
export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly TableCell[])[];
}

export function cellText(cell: TableCell): string {
  return typeof cell === "number" ? formatNumber(cell) : (cell ?? "–");
}

/** Whether each column holds numbers, and so is set flush right. */
function numericColumns({ columns, rows }: Table): boolean[] {
  for (const [i, row] of rows.entries()) {
    if (row.length !== columns.length) {
      throw new PlotError(`row ${i + 1} has ${row.length} cells, but the table has ${columns.length} columns`);
    }
  }
  return columns.map((_: string, i: number): boolean =>
    rows.some((row: readonly TableCell[]): boolean => typeof row[i] === "number"),
  );
}

export function htmlTable(table: Table): string {
  const numeric = numericColumns(table);
  const line = (cells: readonly TableCell[], tag: string): string => {
    const html = (cell: TableCell, i: number): string =>
      `<${tag}${numeric[i] ? ' class="number"' : ""}>${escapeText(cellText(cell))}</${tag}>`;
    return `<tr>${cells.map(html).join("")}</tr>`;
  };
  const body = table.rows.map((row: readonly TableCell[]): string => line(row, "td")).join("\n");
  return `<table><thead>${line(table.columns, "th")}</thead><tbody>${body}</tbody></table>`;
}

/** A table in GitHub's Markdown, with its columns lined up as formatters want them. Its cells stay text. */
export function markdownTable(table: Table): string {
  const numeric = numericColumns(table);
  const text = (cell: TableCell): string => printable(cellText(cell)).replace(/[\\|`*_[\]<>&~$]/g, "\\$&");
  const lines = [table.columns, ...table.rows].map((row: readonly TableCell[]): string[] => row.map(text));
  const widths = numeric.map((_: boolean, i: number): number =>
    lines.reduce((most: number, cells: string[]): number => Math.max(most, cells[i].length), 3),
  );
  const rule = widths.map((width: number, i: number): string => (numeric[i] ? ":" : "").padStart(width, "-"));
  const pad = (cell: string, i: number): string => (numeric[i] ? cell.padStart(widths[i]) : cell.padEnd(widths[i]));
  const line = (cells: string[]): string => `| ${cells.map(pad).join(" | ")} |\n`;
  return [lines[0], rule, ...lines.slice(1)].map(line).join("");
}
