// The points that a case's text gives as plain numbers, and the edits that move and add them.

import {
  isCollection,
  isMap,
  isScalar,
  isSeq,
  type Node,
  parseDocument,
  type Range,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";

export interface Place {
  readonly kind: "well" | "probe" | "corner";
  readonly label: string;
  readonly at: readonly number[];
  /** Where x and y stand in the text. */
  readonly ranges: readonly Range[];
  /** For a corner, the name of its shape. */
  readonly shape?: string;
  readonly isClosed?: boolean;
}

function entriesOf(node: unknown): [name: string, value: unknown][] {
  if (isSeq(node)) return node.items.map((item, i) => [`${i + 1}`, item]);
  return isMap(node) ? node.items.map(({ key, value }) => [`${key}`, value]) : [];
}

function pointIn(node: unknown): Pick<Place, "at" | "ranges">[] {
  const point = isMap(node) ? node.get("at") : node;
  if (!isSeq(point) || point.items.length !== 2) return [];
  const numbers = point.items.filter(isScalar).filter(({ value }) => Number.isFinite(value));
  return numbers.length === 2
    ? [{ at: numbers.map(({ value }) => value as number), ranges: numbers.map(({ range }) => range as Range) }]
    : [];
}

export function placesIn(text: string): Place[] {
  const document = parseDocument(text);
  if (document.errors.length > 0) return [];
  const within = (...path: string[]): [string, unknown][] => entriesOf(document.getIn(path));
  const corners = (shape: string, list: unknown, isClosed: boolean): Place[] =>
    entriesOf(list).flatMap(([i, node]) =>
      pointIn(node).map((point) => ({ kind: "corner", label: `${shape}, point ${i}`, shape, isClosed, ...point })),
    );
  return [
    ...corners("outline", document.getIn(["mesh", "outline"]), true),
    ...["holes", "zones", "lines"].flatMap((key) =>
      within("mesh", key).flatMap(([name, list]) => corners(`${key.slice(0, -1)} ${name}`, list, key !== "lines")),
    ),
    ...(["probe", "well"] as const).flatMap((kind) =>
      within(`${kind}s`).flatMap(([name, node]) =>
        pointIn(node).map((point) => ({ kind, label: `${kind} ${name}`, ...point })),
      ),
    ),
  ];
}

export function moved(text: string, { ranges: [x, y] }: Place, to: readonly number[]): string {
  return `${text.slice(0, x[0])}${to[0]}${text.slice(x[1], y[0])}${to[1]}${text.slice(y[1])}`;
}

/** The text with one more item at the end of a list or a mapping, in the style of the others. */
function appended(text: string, collection: YAMLMap | YAMLSeq, item: string): string {
  const [start, end] = collection.range as Range;
  if (collection.flow) {
    const last = collection.items.at(-1);
    const at =
      ((isMap(collection) ? collection.items.at(-1)?.value : last) as Node | undefined)?.range?.[1] ?? start + 1;
    return `${text.slice(0, at)}${last ? ", " : ""}${item}${text.slice(at)}`;
  }
  const indent = " ".repeat(start - text.lastIndexOf("\n", start) - 1);
  const last = text.slice(0, end).trimEnd().length;
  const at = last + text.slice(last).search(/\n|$/);
  return `${text.slice(0, at)}\n${indent}${isSeq(collection) ? "- " : ""}${item}${text.slice(at)}`;
}

/** A new well pumps nothing until it is given a rate. Undefined if the text is in no state to take one. */
export function added(text: string, kind: "well" | "probe", at: readonly number[]): string | undefined {
  const { contents: root, errors } = parseDocument(text);
  if (errors.length > 0 || !isMap(root)) return undefined;
  const section: unknown = (root as YAMLMap).get(`${kind}s`);
  const names = entriesOf(section).map(([name]) => name);
  let number = 1;
  while (names.includes(`W${number}`)) number++;
  const point = `[${at.join(", ")}]`;
  const item = kind === "well" ? `W${number}: { at: ${point}, radius: 0.2, rate: 0 }` : point;
  if (isCollection(section)) return appended(text, section, item);
  if ((root as YAMLMap).has(`${kind}s`)) return undefined;
  if (root.flow) return appended(text, root, kind === "well" ? `wells: { ${item} }` : `probes: [${item}]`);
  return `${text.trimEnd()}\n\n${kind}s:\n  ${kind === "probe" ? "- " : ""}${item}\n`;
}

/** The text with a corner after this one. */
export function withCorner(text: string, { ranges: [x, y] }: Place, at: readonly number[]): string | undefined {
  const close = /^\s*\]/.exec(text.slice(y[1]));
  if (!close) return undefined;
  const end = y[1] + close[0].length;
  const dash = /\n *- +\[ *$/.exec(text.slice(0, x[0]))?.[0].trimEnd();
  return `${text.slice(0, end)}${dash ?? ", ["}${at.join(", ")}]${text.slice(end)}`;
}
