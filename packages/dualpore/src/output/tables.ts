import type { Table, TableCell } from "@dualpore/plot";
import { AXES } from "../expression/graph.ts";
import type { FieldErrors, Summary } from "../run/summary.ts";
import { grouped, pointText } from "../words.ts";

// The summary's tables, which the terminal and the report both show.

export function outflowTable({ outflow }: Summary): Table {
  const rows: TableCell[][] = [];
  for (const [name, { macro, micro }] of Object.entries(outflow)) rows.push([name, macro, micro, macro + micro]);
  return { columns: ["Outflow through", "macro", "micro", "total"], rows };
}

export function probeTable({ probes, transport }: Summary): Table {
  const axes = AXES.slice(0, probes[0]?.at.length);
  const components = (field: string): string[] => axes.map((axis) => `${field} ${axis}`);
  return {
    columns: ["Probe at", "p1", "p2", ...components("u1"), ...components("u2"), ...(transport ? ["c"] : [])],
    rows: probes.map(({ at, p1, p2, u1, u2, c }) => [
      pointText(at),
      p1,
      p2,
      ...u1,
      ...u2,
      ...(c === undefined ? [] : [c]),
    ]),
  };
}

export function soluteTable({ transport }: Summary): Table {
  const rows: TableCell[][] = [];
  if (transport) {
    const { initial, supplied, withdrawn, present, lost } = transport.solute;
    rows.push(["at the start", initial], ["from the source", supplied], ["into sinks", withdrawn]);
    for (const [name, amount] of Object.entries(transport.outflow)) rows.push([`out through ${name}`, amount]);
    rows.push(["at the end", present], ["lost by the scheme", lost]);
  }
  return { columns: ["Solute", "amount"], rows };
}

export function errorTable({ errors = {} }: Summary): Table {
  const rows: TableCell[][] = [];
  for (const [name, { l2, h1 }] of Object.entries(errors)) rows.push([name, l2, h1 ?? null]);
  return { columns: ["Error of", "L2", "H1 seminorm"], rows };
}

export function adaptTable({ adapt = [], errors = {} }: Summary): Table {
  const fields = Object.keys(errors) as (keyof FieldErrors)[];
  return {
    columns: ["Refinement", "cells", "unknowns", "indicator", ...fields.map((name) => `${name} L2 error`)],
    rows: adapt.map((step, index) => [
      String(index),
      grouped(step.cells),
      grouped(step.unknowns),
      step.indicator,
      ...fields.map((name) => step.errors?.[name]?.l2 ?? null),
    ]),
  };
}
