import { type Document, isMap, isScalar, type Node, parseDocument, type Scalar, stringify } from "yaml";
import { type CaseDocument, parseCase } from "../case/parse.ts";
import type { FitSummary } from "../core/types.ts";
import type { CasePath } from "../input/issues.ts";
import { keysIn } from "../input/overrides.ts";
import { isMapping } from "../input/tree.ts";
import { isLattice, type Lattice } from "../model/lattice.ts";
import { rounded } from "../words.ts";
import type { Unknowns } from "./unknowns.ts";

/** The places at which `to` differs from `from`, with its values there. */
function changes(from: unknown, to: unknown, path: CasePath = []): [CasePath, unknown][] {
  if (isLattice(to))
    return isLattice(from) && changes(Object.entries(from).sort(), Object.entries(to).sort()).length === 0
      ? []
      : [[path, to]];
  if (Array.isArray(from) && Array.isArray(to) && from.length === to.length)
    return to.flatMap((each, i) => changes(from[i], each, [...path, i]));
  if (!isMapping(from) || !isMapping(to)) return from === to ? [] : [[path, to]];
  return Object.keys({ ...from, ...to }).flatMap((key) => changes(from[key], to[key], [...path, key]));
}

/** A case's data with the path of each file changed. */
export function withPaths(data: unknown, move: (path: string) => string, above = ""): unknown {
  if (Array.isArray(data)) return data.map((each) => withPaths(each, move, above));
  if (["geojson", "shapes"].includes(above) && typeof data === "string") return move(data.replaceAll("\\", "/"));
  if (!isMapping(data)) return data;
  const holdsNames = ["parameters", "regions", "boundaries", "interfaces", "sizes"].includes(above);
  const entries = Object.entries(data).map(([key, value]) => {
    // A scenario's key is a path, which stands for mappings within mappings.
    const [first, ...rest] = keysIn(key) ?? [];
    if (rest.length > 0 && !holdsNames) {
      const nested = withPaths({ [first]: rest.reduceRight((inner, each) => ({ [each]: inner }), value) }, move, above);
      return [key, [first, ...rest].reduce((outer, each) => (outer as Record<string, unknown>)[each], nested)];
    }
    const isPath =
      ["file", "grdecl", "raster", "series", "each"].includes(key) && typeof value === "string" && !holdsNames;
    return [key, isPath ? move(value.replaceAll("\\", "/")) : withPaths(value, move, key)];
  });
  return Object.fromEntries(entries);
}

/** A lattice with each of its rows on a line. */
function latticeNode(document: Document, { origin, spacing, lattice }: Lattice): Node {
  const line = (values: number[]): Node => document.createNode(values, { flow: true });
  return document.createNode({ origin: line(origin), spacing: line(spacing), lattice: lattice.map(line) });
}

function edited(source: string, data: unknown): string {
  const document = parseDocument(source, { uniqueKeys: false });
  const edits = changes(parseCase(source).data, data);
  const nodes = edits.map(([path]) => document.getIn(path, true));
  if (nodes.every(isScalar) && edits.every(([, value]) => value !== undefined && !isLattice(value))) {
    const cuts = edits.map(([, value], i) => ({ value, range: (nodes[i] as Scalar.Parsed).range }));
    return cuts
      .sort((a, b) => b.range[0] - a.range[0])
      .reduce((text, { value, range: [from, to] }) => {
        const written = typeof value === "number" ? rounded(value, 17) : JSON.stringify(value);
        return text.slice(0, from) + written + text.slice(to);
      }, source);
  }
  // Keys come and go only through --set and priors. The comments then stay, though the layout may not.
  for (const [path, value] of edits) {
    if (value === undefined) document.deleteIn(path);
    else document.setIn(path, isLattice(value) ? latticeNode(document, value) : value);
  }
  // A lattice's rows would not be read in braces, and nor would the comments beside the other parameters.
  if (edits.some(([, value]) => isLattice(value)))
    for (const node of [document.contents, document.get("parameters")]) if (isMap(node)) node.flow = false;
  return document.toString({ lineWidth: 0 });
}

/** The text of a case that holds `data`, as like its `source` as can be. */
export function rewritten(source: string | undefined, data: unknown): string {
  try {
    const text = source && edited(source, data);
    if (text && changes(parseCase(text).data, data).length === 0) return text;
  } catch {
    // YAML cannot change a value behind an alias.
  }
  return stringify(data, { lineWidth: 0 });
}

/** The comments that `withErrorBars` writes. */
const ERROR_BARS = / +# (?:[\p{L}\p{Nd}_]+ ± [\d.e+-]+(?:, )?)+(?=\r?$)/gmu;

/** A case's text with each standard error in a comment, at the end of the line that holds its parameter. */
function withErrorBars(text: string, parameters: FitSummary["parameters"]): string {
  const bare = text.replace(ERROR_BARS, "");
  const document = parseDocument(bare, { uniqueKeys: false });
  const notes = new Map<number, string[]>();
  for (const [name, { standardError }] of Object.entries(parameters)) {
    const node = document.getIn(["parameters", name], true);
    if (standardError === undefined || !isScalar(node) || !node.range) continue;
    const end = node.range[1] + bare.slice(node.range[1]).search(/\r?\n|$/);
    notes.set(end, [...(notes.get(end) ?? []), `${name} ± ${rounded(standardError, 2)}`]);
  }
  const noted = [...notes]
    .sort(([a], [b]) => b - a)
    .reduce((all, [end, bars]) => `${all.slice(0, end)}  # ${bars.join(", ")}${all.slice(end)}`, bare);
  // A line may end within a text, where a comment cannot stand.
  return changes(parseCase(noted).data, parseCase(text).data).length === 0 ? noted : text;
}

/** The text of fitted.yaml. Its priors stay where they were, though its parameters start elsewhere. */
export function fittedText(
  { text }: CaseDocument,
  fitted: CaseDocument,
  { priors }: Unknowns,
  { parameters }: FitSummary,
  move: (path: string) => string,
): string {
  const centres = Array.from(priors, ([name, { about }]) => [["fit", "priors", name, "about"], about] as const);
  return withErrorBars(rewritten(text, withPaths(fitted.withValues(centres).data, move)), parameters);
}
