import type { Table } from "@dualpore/plot";
import { FEATURES } from "../case/schema.ts";
import type { Result, Summary } from "../core/types.ts";

/** The tables that the command prints for a summary: outflows, probes and so on. None is empty. With the `result`, predictions have their units. */
export function summaryTables(summary: Summary, result?: Result): Table[] {
  return FEATURES.flatMap((feature) => feature.table?.(summary, result) ?? []).filter(({ rows }) => rows.length > 0);
}

export function summaryJson(summary: Summary): string {
  return `${JSON.stringify(summary, null, 2)}\n`;
}
