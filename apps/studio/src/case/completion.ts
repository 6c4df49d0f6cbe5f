import type { MeshNames } from "../worker/protocol.ts";

/** As much of JSON Schema as completion reads. */
export interface Schema {
  readonly description?: string;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly anyOf?: readonly Schema[];
  readonly enum?: readonly string[];
}

export interface Suggestion {
  readonly label: string;
  readonly apply?: string;
  readonly info?: string;
}

const KEY_LINE = /^( *)([^\s#:][^#:]*):/;

/** The keys of the blocks that hold a line of this indent, and then those of the braces open in it. */
function pathTo(above: readonly string[], line: string): string[] {
  const path: string[] = [];
  let indent = line.search(/[^ ]|$/);
  for (const earlier of above.toReversed()) {
    const [, spaces, key] = KEY_LINE.exec(earlier) ?? [];
    if (key === undefined || spaces.length >= indent) continue;
    path.unshift(key);
    indent = spaces.length;
  }
  for (const [, key] of line.matchAll(/([^{},:]*): *\{|\}/g)) {
    if (key === undefined) path.pop();
    else path.push(key.trim());
  }
  return path;
}

function choices(schema: Schema): readonly Schema[] {
  return schema.anyOf?.flatMap(choices) ?? [schema];
}

function schemasAt(root: Schema, path: readonly string[]): readonly Schema[] {
  let found = choices(root);
  for (const key of path) {
    found = found.flatMap(({ properties = {}, additionalProperties }: Schema): readonly Schema[] => {
      const child = Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
      return typeof child === "object" ? choices(child) : [];
    });
  }
  return found;
}

/** The mesh's names that may stand under a key, or after it. */
function namesFor(key: string | undefined, { regions, boundaries, lines }: MeshNames): string[] {
  const names =
    key === "line"
      ? [...lines, ...boundaries]
      : /^regions?$/.test(key ?? "")
        ? regions
        : /^(boundary|outlets)$/.test(key ?? "")
          ? boundaries
          : [];
  return names.map((name: string): string => (/^[\p{L}_][\p{L}\d_ -]*$/u.test(name) ? name : JSON.stringify(name)));
}

const NO_NAMES: MeshNames = { regions: [], boundaries: [], lines: [] };

/** The keys, names or fixed values that fit between the text before the cursor and the rest of its line. */
export function suggestions(root: Schema, before: string, after = "", names = NO_NAMES): Suggestion[] {
  const above = before.split("\n");
  const line = above.pop() ?? "";
  if (line.includes("#")) return [];
  const path = pathTo(above, line);
  const key = /(\w+): +\w*$/.exec(line)?.[1];
  if (key !== undefined) {
    const values = schemasAt(root, [...path, key]).flatMap((schema: Schema): readonly string[] => schema.enum ?? []);
    return [...values, ...namesFor(key, names)].map((label: string): Suggestion => ({ label }));
  }
  if (!/(^|[{,]) *\w*$/.test(line) || /\[[^\]]*$/.test(line)) return [];
  const keys = schemasAt(root, path).flatMap((schema: Schema): [string, Schema][] =>
    Object.entries(schema.properties ?? {}),
  );
  const colon = /^\w* *:/.test(after) ? "" : ": ";
  const named = path[0] === "mesh" ? [] : namesFor(path.at(-1), names);
  return [
    ...keys.map(([label, { description }]): Suggestion => ({ label, apply: label + colon, info: description })),
    ...named.map((label: string): Suggestion => ({ label, apply: label + colon })),
  ];
}
