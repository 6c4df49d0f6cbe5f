import type { NodalField } from "@dualpore/mesh";
import type { FieldMapOptions } from "@dualpore/plot";
import { type Block, noteInPlaceOfMaps } from "../../core/blocks.ts";
import type { Feature } from "../../core/feature.ts";
import { isLevel } from "../../core/rest.ts";
import { labelOf } from "../../core/units.ts";
import { isRadialLine, titleOf, viewsOf } from "../../core/views.ts";
import { dryCover } from "../water-table/report.ts";
import { weightOf } from "./heads.ts";

/** A logarithmic scale where the peak at a well or a corner would leave the rest of a linear map dark. */
function speedScale({ mesh, values, components, cellOffsets, cellNodes }: NodalField): FieldMapOptions {
  let [peak, sum, volume] = [0, 0, 0];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    // Meshes are finest where the flow is fastest, so the mean must weigh cells by their size.
    const weight = mesh.cellSizes[cell] ** mesh.dim;
    for (let slot = cellOffsets[cell]; slot < cellOffsets[cell + 1]; slot++) {
      let square = 0;
      for (let c = 0; c < components; c++) square += values[cellNodes[slot] * components + c] ** 2;
      peak = Math.max(peak, Math.sqrt(square));
      sum += weight * Math.sqrt(square);
      volume += weight;
    }
  }
  const mean = sum / volume;
  return peak > 8 * mean ? { log: true, range: [mean / 100, peak] } : {};
}

/** The velocities; and the pressures, where the heads have taken their place above. */
export const fields = {
  report(result) {
    const { mesh } = result;
    if (noteInPlaceOfMaps(mesh) || isLevel(result)) return [];
    const pressures = weightOf(result) ? (["p1", "p2"] as const) : [];
    const names = [...pressures, "u1" as const, "u2" as const].filter((name) => result.fields[name]);
    const style = (name: (typeof names)[number]): FieldMapOptions => {
      const quantity = name[0] === "p" ? "pressure" : "velocity";
      const network = name[1] === "1" ? "macro" : "micro";
      const title = titleOf(result, network, quantity);
      if (quantity === "pressure" || mesh.dim === 1) return { title, label: labelOf(result, quantity, name) };
      const label = labelOf(result, quantity, `|${name}|`);
      return {
        title,
        label,
        colourMap: "magma",
        arrows: true,
        ...speedScale(result.fields[name]),
        ...dryCover(result, network),
      };
    };
    const styles = names.map(style);
    const blocks = viewsOf(result).flatMap((view) =>
      names.map<Block>(
        (name, i) => (plot) =>
          plot.fieldMap(result.fields[name], { ...styles[i], ...view, xLog: isRadialLine(result) }),
      ),
    );
    return [
      { place: 30, heading: pressures.length > 0 ? "Pressures and Darcy velocities" : "Darcy velocities", blocks },
    ];
  },
} satisfies Feature<unknown>;
