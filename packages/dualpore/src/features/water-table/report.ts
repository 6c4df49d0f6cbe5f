import type { FacetSet, FieldMapOptions } from "@dualpore/plot";
import { type NetworkName, seepageFacets, wetnessField } from "@dualpore/porous";
import { type Block, noteInPlaceOfMaps, type Section } from "../../core/blocks.ts";
import type { Result } from "../../core/types.ts";
import { labelOf } from "../../core/units.ts";
import { isRadialLine, titleOf, wellMarks, wholeView } from "../../core/views.ts";

/** What shows a network's dry ground as dry, in any map of it. */
export function dryCover({ solution }: Result, network: NetworkName): Pick<FieldMapOptions, "cover"> {
  const { problem, p1, p2 } = solution;
  if (!problem.waterTable) return {};
  const field = wetnessField(problem, network === "macro" ? p1 : p2);
  return { cover: { field, label: "dry", edge: problem.waterTable === true ? "water table" : undefined } };
}

export function seepageFaces({ solution }: Result, network: NetworkName): FacetSet[] {
  const facets = seepageFacets(solution, network);
  return facets.length > 0 ? [{ label: "seepage face", facets, colour: "#d55e00" }] : [];
}

/** The saturated thickness of a map. */
export function report(result: Result): Section[] {
  const { fields, mesh } = result;
  const view = wholeView(result);
  const blocks = (["macro", "micro"] as const).flatMap((network, i): Block[] => {
    const field = [fields.saturated1, fields.saturated2][i];
    if (!field || noteInPlaceOfMaps(mesh)) return [];
    const style = {
      title: titleOf(result, network, "saturated thickness"),
      label: labelOf(result, "length", "thickness"),
    };
    const marks = { ...view, ...wellMarks(result, view), xLog: isRadialLine(result), meshLines: false };
    return [(plot) => plot.fieldMap(field, { ...style, ...marks, ...dryCover(result, network) })];
  });
  return [{ place: 9, heading: "Saturated thickness", blocks }];
}
