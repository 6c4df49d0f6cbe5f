import { writeCsv } from "@dualpore/io";
import { type LinePlotOptions, linePlot, type Series } from "@dualpore/plot";
import { byId, select, setOptions } from "../dom.ts";
import type { Download } from "../run/downloads.ts";
import type { Run } from "../run/runs.ts";
import { withUnit } from "../run/units.ts";

/** The room that a plot's axes and labels take, in pixels. */
const MARGINS = { width: 90, height: 62 };

/** The plots against time, such as the drawdown: one at a time, with the curves of every run that has ended. */
export class HistoryPlot {
  private runs: readonly Run[] = [];
  /** The title that the user last chose. */
  private chosen = "";

  constructor() {
    select("curves").onchange = (): void => {
      this.chosen = select("curves").value;
      this.draw();
    };
    new ResizeObserver((): void => this.draw()).observe(byId("history-plot"));
  }

  offer(runs: readonly Run[]): void {
    this.runs = runs;
    const titles = (runs[0]?.plots ?? []).map(({ title = "" }: LinePlotOptions): string => title);
    byId("results").classList.toggle("timed", titles.length > 0);
    setOptions(
      select("curves"),
      titles.map((title: string): [string, string] => [title, title]),
    );
    if (titles.includes(this.chosen)) select("curves").value = this.chosen;
    this.draw();
  }

  /** The curves on show, with a row for each of their points. */
  get downloads(): Download[] {
    const plot = this.plot();
    if (!plot) return [];
    const { series, title, xLabel = "x", yLabel = "y", xTickLabels } = plot;
    const rows = series.flatMap(({ label = "", x, y }: Series) => Array.from(x, (at, i) => [label, at, y[i]]));
    const columns = ["curve", xTickLabels ? withUnit("t", this.runs[0].units) : xLabel, yLabel];
    return [{ name: "plotted-curves.csv", note: title, make: (): Blob => new Blob([writeCsv({ columns, rows })]) }];
  }

  private plot(): LinePlotOptions | undefined {
    const index = select("curves").selectedIndex;
    const options = this.runs[0]?.plots?.[index];
    if (!options) return undefined;
    const series = this.runs.flatMap(({ label, plots }: Run, run: number): Series[] =>
      (plots?.[index]?.series ?? []).map(
        (each: Series, colour: number): Series => ({
          colour,
          ...each,
          ...(label && { label: `${label}: ${each.label}` }),
          ...(run > 0 && { dash: "dotted" }),
        }),
      ),
    );
    const [{ units, summary }] = this.runs;
    const since = options.xLabel === "t" && summary?.calendar ? ` since ${summary.calendar.start}` : "";
    const [xLabel, yLabel] = [options.xLabel, options.yLabel].map(
      (label) => label && withUnit(label, units, /^(measured|model)/.test(label) ? options.title : label),
    );
    return { ...options, series, xLabel: xLabel && xLabel + since, yLabel };
  }

  private draw(): void {
    const options = this.plot();
    if (!options) return;
    const holder = byId("history-plot");
    const width = Math.max(200, holder.clientWidth - MARGINS.width);
    const height = Math.max(60, Math.min(holder.clientHeight - MARGINS.height, 0.8 * width));
    holder.innerHTML = linePlot({ ...options, title: undefined, width, height });
  }
}
