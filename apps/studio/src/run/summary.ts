import { formatNumber, type Table, type TableCell } from "@dualpore/plot";
import type { Summary, Units } from "dualpore";
import { byId, element } from "../dom.ts";
import type { Best } from "../worker/protocol.ts";
import type { Run } from "./runs.ts";
import { withUnit } from "./units.ts";

/** By their first headings, the tables that answer a fit. They hold for the whole run. */
const FIRST_TABLES = ["Prediction", "Fitted", "Fitted field", "Observation", "Correlation"];

function tableElement({ columns, rows }: Table): HTMLElement {
  const text = (cell: TableCell): string => (typeof cell === "number" ? formatNumber(cell) : (cell ?? ""));
  const row = (tag: "th" | "td", cells: readonly TableCell[]): Node =>
    element("tr", "", ...cells.map((cell: TableCell): Node => element(tag, "", text(cell))));
  const body = rows.map((cells: readonly TableCell[]): Node => row("td", cells));
  return element("div", "table", element("table", "", row("th", columns), ...body));
}

function percent(share: number): string {
  return share < 1e-6 ? "< 0.0001%" : `≈ ${formatNumber(100 * share, 2)}%`;
}

/** The columns of a table of scenarios or correlations go by the user's names, which are no quantities. */
function headings(columns: readonly string[], units?: Units): readonly string[] {
  if (columns[0] === "Correlation") return columns;
  if (columns[0] === "Change of net inflow in" && units?.rate)
    return columns.with(0, `Change of net inflow (${units.rate}) in`);
  return columns.map((label: string): string => withUnit(label, units));
}

function sections({ label, tables: plain = [], units }: Run, summary: Summary): Node[] {
  const { cells, unknowns, budget, accuracy, time, misfit, warnings } = summary;
  const figures = Object.entries({
    cells: formatNumber(cells),
    unknowns: formatNumber(unknowns),
    ...(misfit && { RMSE: formatNumber(misfit.rmse, 4) }),
    ...(time && { steps: formatNumber(time.steps) }),
    ...(budget && { "budget's discrepancy": formatNumber(time?.discrepancy ?? budget.discrepancy, 2) }),
    ...(accuracy && { "estimated error": percent(accuracy.worst?.relative ?? accuracy.flow) }),
  }).map(([name, value]: string[]): Node => element("div", "", element("dt", "", name), element("dd", "", value)));
  const tables = plain.map(({ columns, rows }) => ({ columns: headings(columns, units), rows }));
  const isOfFit = ({ columns }: Table): boolean => FIRST_TABLES.includes(columns[0]);
  return [
    ...(label ? [element("h3", "", label)] : []),
    ...warnings.map((text: string): Node => element("p", "warning", text)),
    ...FIRST_TABLES.flatMap((first) => tables.filter(({ columns }) => columns[0] === first)).map(tableElement),
    ...(time
      ? [
          element(
            "p",
            "",
            `At the end, ${summary.calendar?.end ?? `t = ${formatNumber(time.end)} ${units?.time ?? ""}`.trim()}:`,
          ),
        ]
      : []),
    ...tables.filter((table: Table): boolean => !isOfFit(table)).map(tableElement),
    element("dl", "", ...figures),
  ];
}

function bestSoFar({ rmse, parameters }: Best): Node {
  return tableElement({ columns: ["Best so far", "value"], rows: [...Object.entries(parameters), ["RMSE", rmse]] });
}

export function showSummaries(runs: readonly Run[]): void {
  byId("summary").replaceChildren(
    ...runs.flatMap((run: Run): Node[] =>
      run.summary ? sections(run, run.summary) : run.best ? [bestSoFar(run.best)] : [],
    ),
  );
}
