import { loadModel } from "../case/load.ts";
import type { ParsedCase } from "../case/parse.ts";
import type { Case } from "../case/schema.ts";
import { noteInPlaceOfMaps, type Section } from "../core/blocks.ts";
import type { Result } from "../core/types.ts";
import { exchange } from "../features/maps/exchange.ts";
import { heads } from "../features/maps/heads.ts";
import { site, siteSection } from "../features/maps/site.ts";
import { paths } from "../features/paths/index.ts";
import { presentationOf } from "../features/presentation.ts";
import { drawdownMaps } from "../features/scenarios/report.ts";
import type { LoadOptions } from "../model/model.ts";
import { quote } from "../words.ts";
import { drawn } from "./report.ts";

/** One of the report's maps. */
export interface Picture {
  /** The heading of its section. */
  readonly heading: string;
  /** A standalone SVG, with its own title. */
  readonly svg: string;
}

function picturesOf(sections: readonly Section[]): Picture[] {
  return sections.flatMap(({ heading, blocks }) =>
    blocks.map(drawn).flatMap((block) => (block.type === "figure" ? { heading, svg: block.svg } : [])),
  );
}

/**
 * The maps of a case's regions, boundaries, wells and materials, without solving it.
 * @throws {CaseError} for mistakes in the case or its files.
 */
export async function casePictures(input: Case | ParsedCase, options: LoadOptions = {}): Promise<Picture[]> {
  const model = await loadModel(input, options);
  const observed = Object.entries(model.spec.observations ?? {}).map(([name, { at }]) => ({ name, at }));
  return picturesOf([siteSection({ presentation: presentationOf(model), solution: model }, observed)]);
}

/** The report's maps: each scenario's drawdown, heads with flow lines, paths and capture zones, the exchange, and those of `casePictures`. */
export function resultPictures(result: Result): Picture[] {
  const scenarios = Array.from(result.scenarios ?? [], ([name, scenario]) => ({
    place: 0,
    heading: `The scenario ${quote(name)}`,
    blocks: noteInPlaceOfMaps(result.mesh) ?? drawdownMaps(scenario),
  }));
  return picturesOf([...scenarios, ...[heads, paths, exchange, site].flatMap(({ report }) => report(result))]);
}
