import { type Line, sampleLine, type Table, writeCsv } from "@dualpore/io";
import { fieldAt, type NodalField } from "@dualpore/mesh";
import { linePlot, type Series } from "@dualpore/plot";
import { byId, input, select, setOptions } from "../dom.ts";
import type { Download } from "../run/downloads.ts";
import { withUnit } from "../run/units.ts";
import type { Frame } from "../worker/protocol.ts";
import type { Domain } from "./domain.ts";
import { type Scalar, scalarValues } from "./quantity.ts";

export interface Curve {
  readonly label: string;
  readonly frame: Frame;
}

const POINTS = 601;
const ENDS = ["from", "to"];
/** The room that a plot's axes and labels take, in pixels. */
const MARGINS = { width: 110, height: 62 };

/** A field at some shares of the way between two ends, with NaN outside the mesh. */
function sampleBetween(field: NodalField, [from, to]: readonly number[][], shares: readonly number[]): Float64Array {
  const values = new Float64Array(POINTS * field.components).fill(Number.NaN);
  for (let i = 0; i < POINTS; i++) {
    const point = from.map((start: number, axis: number): number => start + (to[axis] - start) * shares[i]);
    values.set(fieldAt(field, point) ?? [], i * field.components);
  }
  return values;
}

/** The plot along a line: one of the case's, or one that the user has typed or dragged. */
export class Profile {
  ends: number[][] = [];
  private lines: ReadonlyMap<string, Line> = new Map();
  /** The list's value as the user last set it, which is empty for a line of their own. */
  private chosen: string | undefined;

  constructor(private readonly onMove: () => void) {
    select("line").onchange = (): void => {
      this.chosen = select("line").value;
      this.showChoice();
    };
    for (const [end, id] of ENDS.entries()) input(id).oninput = (): void => this.typed(end);
  }

  reset(): void {
    this.chosen = undefined;
    this.ends = [];
  }

  /** Lists the case's lines. A line of the user's own stays, and a case without any gets one through the middle. */
  offer(lines: ReadonlyMap<string, Line>, { min, max, dim }: Domain): void {
    const middle = min.map((low: number, axis: number): number => (low + max[axis]) / 2);
    const through = { from: middle.with(0, min[0]), to: middle.with(0, max[0]), points: POINTS };
    this.lines = lines.size > 0 ? lines : new Map([["centre line", through]]);
    const names = [...this.lines.keys()].map((name: string): [string, string] => [`:${name}`, name]);
    setOptions(select("line"), [...names, ["", "your own"]]);
    const kept = this.chosen === "" ? this.ends[0].length === dim : this.lines.has(this.chosen?.slice(1) ?? "");
    select("line").value = kept ? (this.chosen as string) : names[0][0];
    this.showChoice();
  }

  moveEnd(end: number, point: number[]): void {
    input(ENDS[end]).value = point.join(", ");
    this.typed(end);
  }

  /** The places that are plotted: along the axis, and as shares of the way between the ends. */
  private places(): { xLog: boolean; x: number[]; shares: number[] } {
    const [from, to] = this.ends;
    const length = Math.hypot(...from.map((start: number, axis: number): number => to[axis] - start));
    // A 1D line that spans decades, as from a well's face outward, has all its detail near one end.
    const xLog = from.length === 1 && from[0] > 0 && to[0] >= 100 * from[0];
    const x = Array.from({ length: POINTS }, (_: unknown, i: number): number =>
      xLog ? from[0] * (to[0] / from[0]) ** (i / (POINTS - 1)) : (length * i) / (POINTS - 1),
    );
    const shares = x.map((place: number, i: number): number => (xLog ? (place - from[0]) / length : i / (POINTS - 1)));
    return { xLog, x, shares };
  }

  draw(curves: readonly Curve[], scalar: Scalar): void {
    const { xLog, x, shares } = this.places();
    const series = curves.map(({ label, frame }: Curve): Series => {
      const y = scalarValues(
        scalar,
        frame,
        (field: NodalField): Float64Array => sampleBetween(field, this.ends, shares),
      );
      return { label, x, y };
    });
    const plot = byId("plot");
    if (series.every(({ y }: Series): boolean => (y as Float64Array).every(Number.isNaN))) {
      plot.textContent = "This line misses the mesh.";
      return;
    }
    const width = Math.max(100, plot.clientWidth - MARGINS.width - (series.length > 1 ? 60 : 0));
    const height = Math.max(60, plot.clientHeight - MARGINS.height);
    plot.innerHTML = linePlot({
      series,
      xLog,
      xLabel: withUnit(xLog ? "x" : "distance along the line", scalar.units),
      yLabel: withUnit(scalar.label, scalar.units),
      width,
      height,
    });
  }

  downloads(curves: readonly Curve[], scalar: Scalar): Download[] {
    return curves.map(
      ({ label, frame }: Curve): Download => ({
        name: `${label && `${label.toLowerCase()}-`}plotted-line.csv`,
        make: (): Blob => new Blob([writeCsv(this.table(frame, scalar))]),
      }),
    );
  }

  /** Every field at the plotted places, and last what is plotted, if that is not one of them. */
  private table(frame: Frame, scalar: Scalar): Table {
    const [from, to] = this.ends;
    const { xLog, x, shares } = this.places();
    const { columns, rows: even } = sampleLine(frame.fields, { from, to, points: POINTS });
    const rowAt = (place: number): Table["rows"][number] =>
      sampleLine(frame.fields, { from, to: [place], points: 2 }).rows[1];
    const rows = xLog ? even.map((row, i) => (i === 0 || i === POINTS - 1 ? row : rowAt(x[i]))) : even;
    if (columns.includes(scalar.label)) return { columns, rows };
    const plotted = scalarValues(
      scalar,
      frame,
      (field: NodalField): Float64Array => sampleBetween(field, this.ends, shares),
    );
    return {
      columns: [...columns, scalar.label],
      rows: rows.map((row, i) => [...row, Number.isNaN(plotted[i]) ? null : plotted[i]]),
    };
  }

  private showChoice(): void {
    const line = this.lines.get(select("line").value.slice(1));
    if (!line) return;
    this.ends = [[...line.from], [...line.to]];
    for (const [end, id] of ENDS.entries()) {
      input(id).value = this.ends[end].map((value: number): number => Number(value.toPrecision(12))).join(", ");
      input(id).setCustomValidity("");
    }
    this.onMove();
  }

  private typed(end: number): void {
    const control = input(ENDS[end]);
    const point = (control.value.match(/[^\s,;()[\]]+/g) ?? []).map(Number);
    const dim = this.ends[end].length;
    const valid = point.length === dim && point.every((value: number): boolean => Math.abs(value) < 1e100);
    control.setCustomValidity(valid ? "" : `Give ${dim} numbers, with commas between them.`);
    if (!valid) return;
    this.ends = this.ends.with(end, point);
    this.chosen = "";
    select("line").value = "";
    this.onMove();
  }
}
