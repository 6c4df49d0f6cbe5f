// Wells, observations and leakages. Each has a name and may have a place and a row of a table, which its expressions can use.

import * as z from "zod/mini";
import type { Expression } from "../expression/graph.ts";
import { BrokenParameter, type Entry, type Scope } from "../expression/scope.ts";
import { ExpressionError } from "../expression/syntax.ts";
import { isMapping } from "../input/tree.ts";
import * as v from "../input/values.ts";
import { fieldsIn } from "../model/fields.ts";
import { quote, suggest } from "../words.ts";
import { SeriesByOwner } from "./parameters.ts";

export const ENTRY_SECTIONS: readonly (readonly string[])[] = [
  ["wells"],
  ["observations"],
  ["macro", "leakage"],
  ["micro", "leakage"],
];

const ISO_DATE = /^\d{4}-\d\d-\d\d/;

/** The row of a table or a layer from which `each` has made an entry. */
export interface TableRow {
  /** As messages name it, such as `wells.csv:12`. */
  readonly place: string;
  /** By `columnKey` of the heading. */
  readonly cells: ReadonlyMap<string, { readonly value: number | undefined; readonly text: string }>;
}

/** A heading as a name in expressions: `Screen top (m)` is `screen_top`, in any case of letters. */
export function columnKey(heading: string): string {
  return heading
    .replace(/\(.*\)|\[.*\]/g, "")
    .trim()
    .replace(/[^\p{L}\p{Nd}]+/gu, "_")
    .toLowerCase();
}

export class CaseEntry implements Entry {
  private readonly at: readonly number[] = [];

  constructor(
    private readonly name: string,
    given: unknown,
    private readonly row: TableRow | undefined,
    private readonly scope: Scope,
  ) {
    // Its height may depend on its place in the map, so that is read alone.
    const inMap = isMapping(given) && Array.isArray(given.at) && given.at.slice(0, 2);
    this.at = scope.within(this, () => z.safeParse(v.point, inMap).data) ?? [];
  }

  column(name: string): number | undefined {
    // The columns T and C must not hide the time and the concentration.
    const cell = name === "t" || name === "c" ? undefined : this.row?.cells.get(columnKey(name));
    if (!cell || !this.row || name === "x" || name === "y") return undefined;
    const { place } = this.row;
    if (this.scope.declared.includes(name))
      throw new ExpressionError(`${quote(name)} is both a parameter and a column of ${place}; rename one`);
    const value = cell.value ?? (ISO_DATE.test(cell.text) ? this.scope.timeOf?.(cell.text) : undefined);
    if (value !== undefined && !Number.isNaN(value)) return value;
    throw new ExpressionError(
      `${place}: ${name} is ${cell.text === "" ? "empty" : `${quote(cell.text)}, not a number${this.scope.timeOf ? " or a date such as 2024-03-01" : ""}`}`,
    );
  }

  localize(expression: Expression): Expression {
    const { graph } = expression;
    const local = expression.substituted(({ variable, operation }) => {
      const coordinate = variable === "x" ? this.at[0] : variable === "y" ? this.at[1] : undefined;
      if (coordinate !== undefined) return graph.constant(coordinate);
      return operation instanceof SeriesByOwner ? this.ownSeries(operation) : undefined;
    });
    if (!local.nodes().some(({ constant }) => Number.isNaN(constant))) return local;
    for (const { spec, raster, gap } of fieldsIn(expression)) {
      if ("raster" in spec && !raster) throw new BrokenParameter("its raster has not been read yet");
      if (gap) throw new ExpressionError(gap);
    }
    return local;
  }

  private ownSeries({ spec, owners }: SeriesByOwner): Expression {
    const { name, scope } = this;
    if (!owners) throw new BrokenParameter("its table has not been read yet");
    const series = owners.get(name);
    if (series) return scope.graph.apply(series, scope.graph.variable("t"));
    throw new ExpressionError(`${spec.series} has no rows for ${quote(name)}. ${suggest(name, [...owners.keys()])}`);
  }
}
