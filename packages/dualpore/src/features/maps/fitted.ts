import { cellField, type NodalField } from "@dualpore/mesh";
import type { Table } from "@dualpore/plot";
import { type Block, paragraph, tableBlock } from "../../core/blocks.ts";
import type { Feature } from "../../core/feature.ts";
import type { FoundField, Result, Summary } from "../../core/types.ts";
import { isRadialLine, wholeView } from "../../core/views.ts";
import { cellValues, type Lattice } from "../../model/lattice.ts";
import { rounded } from "../../words.ts";
import type { FitSpec } from "../fit.ts";
import { loadMapWriter, mapOf } from "./geotiff.ts";
import { landmarks } from "./site.ts";

function table({ fit }: Summary): Table {
  const span = (range: readonly number[]): string => range.map((end) => rounded(end, 3)).join(" to ");
  const rows = Object.entries(fit?.fields ?? {}).map(([name, { points, range, factor, deviation }]) => {
    const doubt = factor ? `a factor of ${span(factor)}` : deviation ? span(deviation) : "unknown";
    return [name, points, span(range), doubt];
  });
  return { columns: ["Fitted field", "pilot points", "values", "standard deviation"], rows };
}

/** A lattice in the cells where the case uses the parameter of a name. It has no value in the others. */
function inCells({ mesh, latticeCells }: Result, name: string, lattice: Lattice): NodalField {
  const isUsed = latticeCells?.get(name);
  return cellField(
    mesh,
    cellValues(lattice, mesh).map((value, cell) => (isUsed?.[cell] ? value : Number.NaN)),
  );
}

function maps(result: Result, name: string, { values, doubt, isFactor }: FoundField): Block[] {
  const { mesh, comparisons = [] } = result;
  const points = mesh.dim === 2 ? comparisons.flatMap(({ at }) => (at ? [at] : [])) : [];
  const markers =
    points.length > 0 ? [{ label: "observations", points, marker: "plus", colour: "#000000" } as const] : [];
  const view = { ...wholeView(result), meshLines: false, xLog: isRadialLine(result), markers };
  const style = { ...view, facets: landmarks(result, view) };
  const label = isFactor ? "factor of one standard deviation" : "standard deviation";
  const ofDoubt = { ...style, title: `The doubt left in ${name}`, label, colourMap: "pale" } as const;
  return [
    (plot) => plot.fieldMap(inCells(result, name, values), { ...style, title: name, label: name, log: isFactor }),
    ...(doubt ? [doubt] : []).map<Block>((left) => (plot) => plot.fieldMap(inCells(result, name, left), ofDoubt)),
  ];
}

/** The fields that a fit has found, and the doubt that is left in them. */
export const fittedFields = {
  async check({ fit }, mesh) {
    if (mesh.dim > 1 && Object.values(fit?.priors ?? {}).some(({ range }) => range)) await loadMapWriter();
  },
  start: (run) => ({ result: () => ({ latticeCells: run.model.checker.latticeCells }) }),
  table,
  report(result) {
    const found = [...(result.fittedFields ?? [])];
    if (found.length === 0) return [];
    const files = found.flatMap(([name, { values, doubt }]) =>
      (result.summary.fit?.fields?.[name].files ?? []).map(
        (file, k) => [file, () => mapOf(result, inCells(result, name, (k > 0 && doubt) || values))] as const,
      ),
    );
    const blocks = [
      ...found.flatMap(([name, field]) => maps(result, name, field)),
      paragraph("The most probable field is smoother than the true one. What the data cannot see is in the doubt."),
      ...tableBlock(table(result.summary)),
    ];
    return [{ place: 0.5, heading: "Fitted fields", blocks, maps: new Map(files) }];
  },
} satisfies Feature<FitSpec>;
