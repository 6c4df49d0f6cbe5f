import { cellField } from "@dualpore/mesh";
import { exchangeRates } from "@dualpore/porous";
import { type Block, noteInPlaceOfMaps, paragraph } from "../../core/blocks.ts";
import type { Feature } from "../../core/feature.ts";
import { labelOf, unitOf } from "../../core/units.ts";
import { isRadialLine, viewsOf, wellMarks } from "../../core/views.ts";

/** Beside the flow through the model, an exchange that is the solver's residual. */
const FAINT = 1e-7;

/** The size of rate that all but a fiftieth of the volume stays under. The peak at a well would leave the rest white. */
function usualSize(rates: Float64Array, volumes: Float64Array): number {
  const stride = Math.ceil(rates.length / 20_000);
  const cells = Array.from({ length: Math.ceil(rates.length / stride) }, (_, i) => i * stride);
  cells.sort((a, b) => Math.abs(rates[b]) - Math.abs(rates[a]));
  let left = cells.reduce((sum, cell) => sum + (rates[cell] === 0 ? 0 : volumes[cell]), 0) / 50;
  for (const cell of cells) {
    left -= volumes[cell];
    if (left < 0) return Math.abs(rates[cell]);
  }
  return 0;
}

/** Where water passes between the networks. */
export const exchange = {
  report(result) {
    const { mesh, fields, solution, summary } = result;
    if (!(fields.h2 ?? fields.p2) || noteInPlaceOfMaps(mesh)) return [];
    const { rates, volumes } = exchangeRates(solution);
    const totals = [1, -1].map((sign) =>
      rates.reduce((sum, rate, cell) => sum + Math.max(0, sign * rate) * volumes[cell], 0),
    );
    const section = { place: 25, heading: "Exchange between the networks" };
    if (Math.max(...totals) <= FAINT * (summary.budget?.in ?? 0))
      return [{ ...section, blocks: [paragraph("The networks exchange no water to speak of.")] }];
    const reach = mesh.dim > 1 && usualSize(rates, volumes);
    const maps = viewsOf(result).map<Block>(
      (view) => (plot) =>
        plot.fieldMap(cellField(mesh, rates.subarray(0, mesh.cellCount)), {
          title: "From the macro-pores to the micro-pores",
          label: labelOf(result, "exchange", "per volume of rock"),
          colourMap: "diverging",
          range: reach ? [-reach, reach] : undefined,
          meshLines: false,
          xLog: isRadialLine(result),
          ...view,
          ...wellMarks(result, view),
        }),
    );
    const items = ["Macro to micro", "Micro to macro"].map((label, i) => ({
      label,
      value: totals[i],
      unit: unitOf(result, "rate"),
      note: `${["positive", "negative"][i]} in the picture${summary.time ? ", at the end" : ""}`,
    }));
    return [{ ...section, blocks: [{ type: "keyFigures" as const, items }, ...maps] }];
  },
} satisfies Feature<unknown>;
