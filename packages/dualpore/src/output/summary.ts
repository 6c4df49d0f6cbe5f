import type { Table } from "@dualpore/plot";
import { FEATURES } from "../case/schema.ts";
import type { Summary } from "../core/types.ts";

/** The tables that the command prints for a summary: outflows, probes and so on. None is empty. */
export function summaryTables(summary: Summary): Table[] {
  return FEATURES.flatMap((feature) => feature.table?.(summary) ?? []).filter(({ rows }) => rows.length > 0);
}

export function summaryJson(summary: Summary): string {
  return `${JSON.stringify(summary, null, 2)}\n`;
}
