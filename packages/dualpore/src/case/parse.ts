import { decodeText, encodingOf } from "@dualpore/io";
import { CaseError, type CaseIssue, type Fault, type Place, startsWith } from "../input/issues.ts";
import { applyOverride } from "../input/overrides.ts";
import { dataOf, locate, replaced, subtree, type Tree, treeOf } from "../input/tree.ts";
import { readYaml } from "../input/yaml.ts";
import { LIMITS } from "../limits.ts";
import type { AnyPlugin } from "../plugins/plugin.ts";
import { plural } from "../words.ts";
import { type Case, type Spec, schemaWith } from "./schema.ts";
import { type FileData, validate } from "./validate.ts";

/** Options of `parseCase`. */
export interface ParseOptions {
  /** For messages. Default: `case`. */
  readonly fileName?: string;
  /** Changes to the case, each `KEY.PATH=VALUE`, as `--set` takes them. */
  readonly set?: readonly string[];
  /** Those whose sections the case may have. It keeps them for `solve`, `fit` and `checkCase`. */
  readonly plugins?: readonly AnyPlugin[];
}

/** A case that remembers where each value was written, so that later mistakes can name their line. */
export interface ParsedCase {
  readonly fileName: string | undefined;
  /** The case as plain data, with aliases expanded and changes applied. */
  readonly data: unknown;
  /** The mistakes that show without reading the mesh. `checkCase` and `solve` throw them with those that need it. */
  readonly issues: readonly CaseIssue[];
}

export class CaseDocument implements ParsedCase {
  readonly data: unknown;
  readonly issues: readonly CaseIssue[];
  readonly spec: Partial<Spec>;
  readonly constants: ReadonlyMap<string, number | undefined>;
  /** The changes that `parseCase` has made to `text`. */
  set: readonly string[] = [];

  constructor(
    readonly fileName: string | undefined,
    readonly tree: Tree,
    private readonly misread: readonly CaseIssue[],
    readonly plugins: readonly AnyPlugin[] = [],
    readonly warnings: readonly string[] = [],
    /** As it was written, before any `--set`. */
    readonly text?: string,
    readonly files?: FileData,
  ) {
    this.data = dataOf(tree);
    const { spec, faults, constants } = validate(this.data, schemaWith(plugins), files);
    this.spec = spec;
    this.constants = constants;
    this.issues = [...misread, ...this.place(faults)];
  }

  /** The case with other values at some places, each in a section that it has. */
  withValues(values: readonly (readonly [path: readonly string[], value: unknown])[]): CaseDocument {
    const changed = values.reduce((tree, [path, value]) => {
      const { place = tree.place, keyPlace } = subtree(tree, path) ?? {};
      return replaced(tree, path, { ...treeOf(value, place), keyPlace });
    }, this.tree);
    return this.withTree(changed);
  }

  /** Another case from the same file. */
  withTree(tree: Tree): CaseDocument {
    return new CaseDocument(this.fileName, tree, this.misread, this.plugins, this.warnings, undefined, this.files);
  }

  /** The case with what its files hold, and with the entries that their rows have made. */
  withFiles(tree: Tree, files: FileData, warnings: readonly string[]): CaseDocument {
    return new CaseDocument(this.fileName, tree, this.misread, this.plugins, warnings, this.text, files);
  }

  withPlugins(plugins: readonly AnyPlugin[] = this.plugins): CaseDocument {
    if (plugins === this.plugins) return this;
    const document = new CaseDocument(this.fileName, this.tree, this.misread, plugins, this.warnings, this.text);
    return Object.assign(document, { set: this.set });
  }

  /** Gives faults their places. Those in a part that was misread only follow from that, and are left out. */
  place(faults: readonly Fault[]): CaseIssue[] {
    const causes = this.misread.filter(({ path }) => path.length > 0 || !this.tree.children);
    const issues = faults
      .filter((fault) => !causes.some(({ path }) => startsWith(fault.path, path)))
      .map((fault) => locate(this.tree, fault));
    // The entries that one line of the case stands for share its mistakes.
    const seen = new Set<string>();
    return issues.filter(({ source, line, column, path, message }) => {
      const key = JSON.stringify([source, line ?? path, column, path[0], path.at(-1), message]);
      return !seen.has(key) && seen.add(key);
    });
  }

  /** The error for this case's own issues and some more. */
  error(faults: readonly Fault[]): CaseError {
    return new CaseError([...this.issues, ...this.place(faults)]);
  }
}

function textOf(source: string | Uint8Array, fileName: string): string {
  const refuse = (message: string): never => {
    throw new CaseError([{ source: fileName, path: [], message }]);
  };
  if (source.length > LIMITS.caseBytes) refuse(`a case file may have at most ${plural(LIMITS.caseBytes, "byte")}`);
  const text = typeof source === "string" ? source.replace(/^\uFEFF/, "") : decodeText(source);
  return text.startsWith("$MeshFormat") ? refuse("this is a mesh; a case names it as mesh: { file: … }") : text;
}

/** A legacy code page cannot be told from its bytes. */
function encodingWarnings(source: string | Uint8Array, fileName: string): string[] {
  if (typeof source === "string" || source.length > LIMITS.caseBytes || encodingOf(source) !== "windows-1252")
    return [];
  return [`${fileName} is not UTF-8, so it was read as Windows-1252; if its letters come out wrong, save it as UTF-8`];
}

/** Runs a step of reading, and keeps its mistakes rather than throwing them. */
function collecting(issues: CaseIssue[], step: () => CaseIssue[]): void {
  try {
    for (const issue of step()) issues.push(issue);
  } catch (error) {
    if (!(error instanceof CaseError)) throw error;
    for (const issue of error.issues) issues.push(issue);
  }
}

/**
 * Reads a case in YAML or JSON. It does not throw for a mistake in the case: see `ParsedCase.issues`.
 * @throws {CaseError} if one of `plugins` is no plugin, or its name is taken.
 */
export function parseCase(
  source: string | Uint8Array,
  { fileName = "case", set = [], plugins }: ParseOptions = {},
): ParsedCase {
  const issues: CaseIssue[] = [];
  let tree: Tree = { place: { source: fileName } };
  let text: string | undefined;
  collecting(issues, () => {
    const placeAt = (line: number, column: number): Place => ({ source: fileName, line, column });
    text = textOf(source, fileName);
    const read = readYaml(text, placeAt);
    tree = read.tree;
    return read.issues;
  });
  for (const assignment of tree.children ? set : []) collecting(issues, () => applyOverride(tree, assignment));
  const document = new CaseDocument(fileName, tree, issues, plugins, encodingWarnings(source, fileName), text);
  return Object.assign(document, { set });
}

export function documentOf(input: Case | ParsedCase, plugins?: readonly AnyPlugin[]): CaseDocument {
  return input instanceof CaseDocument
    ? input.withPlugins(plugins)
    : new CaseDocument(undefined, treeOf(input), [], plugins);
}
