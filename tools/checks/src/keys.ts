// Writes docs/reference/keys.md from the case file's JSON Schema, whose descriptions editors show too.

/** The part of JSON Schema that the case file uses. */
export interface Schema {
  readonly description?: string;
  readonly enum?: readonly string[];
  readonly required?: readonly string[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
  readonly items?: Schema;
  readonly anyOf?: readonly Schema[];
  readonly allOf?: readonly Schema[];
  readonly $ref?: string;
}

/** A mapping with keys of its own, and the places at which it may stand. */
interface Section {
  readonly paths: string[];
  readonly mapping: Schema;
}

/** A description of up to so many characters is repeated rather than referred to. */
const SHORT = 50;

const INTRODUCTION = `# The keys of a case

\`npm run keys\` writes this page from the schema, so change the descriptions in the source.
[The case file](case-file.md) explains the equations, the words and the expressions.

A key in bold is required. † marks [a coefficient](case-file.md#coefficients), which may vary from place to place.
\`NAME\` is a name of your choice, and \`[]\` is an item of a list. The sections in braces are the forms of a parameter or a coefficient.
`;

function keysOf({ properties = {} }: Schema): [string, Schema][] {
  return Object.entries(properties);
}

/** The mappings that a value may be or may hold. One without descriptions is described by the key that holds it. */
function mappingsIn(value: Schema, path: string): [string, Schema][] {
  const { anyOf = [], additionalProperties: named, items } = value;
  if (keysOf(value).some(([, key]) => key.description)) return [[path, value]];
  return [
    ...anyOf.flatMap((choice) => mappingsIn(choice, path)),
    ...(typeof named === "object" ? mappingsIn(named, `${path}.NAME`) : []),
    ...(items ? mappingsIn(items, `${path}[]`) : []),
  ];
}

function signatureOf(mapping: Schema): string {
  return JSON.stringify(keysOf(mapping).map(([name, { description }]) => [name, description]));
}

function sectionsOf(schema: Schema): Section[] {
  // The forms of a parameter may stand in many places, so each goes by its first key, and they come last.
  const forms = mappingsIn(schema.properties?.parameters ?? {}, "").map(([, mapping]) => mapping);
  const sections = new Map<string, Section>();
  const visit = (path: string, mapping: Schema): void => {
    const signature = signatureOf(mapping);
    if (forms.some((form) => signatureOf(form) === signature)) return;
    if (sections.get(signature)?.paths.push(path)) return;
    sections.set(signature, { paths: [path], mapping });
    for (const [name, value] of keysOf(mapping))
      for (const inner of mappingsIn(value, path ? `${path}.${name}` : name)) visit(...inner);
  };
  const { mesh, macro, micro, ...others } = schema.properties ?? {};
  visit("", { ...schema, properties: { mesh, macro, micro, ...others } });
  return [...sections.values(), ...forms.map((mapping) => ({ paths: [`{ ${keysOf(mapping)[0][0]} }`], mapping }))];
}

/** Coefficients nest and nothing else does, so the schema has references to them alone. */
function isCoefficient({ $ref, allOf = [], anyOf = [] }: Schema): boolean {
  return $ref !== undefined || [...allOf, ...anyOf].some(isCoefficient);
}

function code(names: readonly string[]): string {
  return names.map((name) => `\`${name}\``).join(", ");
}

/** A list item for each key. Keys that an earlier section has described refer to it, and `described` remembers those. */
function itemsOf({ paths, mapping }: Section, described: Map<string, string>): string[] {
  const namesByText = new Map<string, string[]>();
  for (const [name, value] of keysOf(mapping)) {
    const { description, enum: choices } = value;
    if (!description) throw new Error(`${paths[0]}.${name} has no description`);
    const own = choices ? `One of ${code(choices)}. ${description}` : description;
    const earlier = own.length > SHORT ? described.get(name + own) : undefined;
    if (!earlier) described.set(name + own, paths[0]);
    const text = earlier ? `As in \`${earlier}\`.` : own;
    const label = mapping.required?.includes(name) ? `**${code([name])}**` : code([name]);
    namesByText.set(text, [...(namesByText.get(text) ?? []), isCoefficient(value) ? `${label}†` : label]);
  }
  return Array.from(namesByText, ([text, names]) => `- ${names.join(", ")}: ${text}`);
}

export function keysPage(schema: Schema): string {
  const described = new Map<string, string>();
  const sections = sectionsOf(schema).map((section) => {
    const heading = section.paths[0] ? code(section.paths) : "The top level";
    return `## ${heading}\n\n${itemsOf(section, described).join("\n")}\n`;
  });
  return [INTRODUCTION, ...sections].join("\n");
}
