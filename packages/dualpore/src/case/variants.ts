// A scenario's two cases: the one that it makes, and the reference with which that is compared.

import type { Mesh } from "@dualpore/mesh";
import type { Result } from "../core/types.ts";
import { LEFT_OUT } from "../features/scenarios/index.ts";
import { CaseError, startsWith } from "../input/issues.ts";
import { assign, keysIn } from "../input/overrides.ts";
import { copyOf, subtree, type Tree } from "../input/tree.ts";
import type { LoadOptions, Steps } from "../model/model.ts";
import { joined } from "../model/times.ts";
import { quote } from "../words.ts";
import { ENTRY_SECTIONS } from "./entries.ts";
import { type CaseModel, loadModel, remembering, withFiles } from "./load.ts";
import { dependsOn } from "./parameters.ts";
import type { CaseDocument } from "./parse.ts";

export interface Variant {
  readonly scenario: string;
  /** The reference is the case itself, over the scenario's span of time. */
  readonly isReference?: boolean;
}

interface Change {
  readonly path: readonly string[];
  readonly value: Tree;
}

export function changesOf({ tree }: CaseDocument, { scenario, isReference }: Variant): Change[] {
  const given = subtree(tree, ["scenarios", scenario])?.children ?? [];
  const all = Array.from(given, ([key, value]) => ({ path: keysIn(key) as string[], value }));
  return isReference ? all.filter(({ path }) => path[0] === "time" || startsWith(path, ["transport", "time"])) : all;
}

function changed(document: CaseDocument, changes: readonly Change[]): Tree {
  const tree = copyOf(document.tree);
  for (const { path, value } of changes) assign(tree, path, copyOf(value), value.keyPlace ?? value.place);
  return tree;
}

/** Leaves out what is the case's own, and makes the variant's predictions those of its run. */
function trimmed(tree: Tree, { scenario, isReference }: Variant): Tree {
  const predictions = subtree(tree, ["predictions"]);
  for (const key of LEFT_OUT) tree.children?.delete(key);
  for (const [name, { children: keys }] of predictions?.children ?? []) {
    const key = (isReference ? ["changeIn"] : ["changeIn", "in"]).find((each) => keys?.get(each)?.scalar === scenario);
    if (key) keys?.delete(key);
    else predictions?.children?.delete(name);
  }
  if (predictions?.children?.size) tree.children?.set("predictions", predictions);
  return tree;
}

/** Runs some `work`, and says of its mistakes which scenario they are in. */
export async function within<Value>({ scenario, isReference }: Variant, work: () => Promise<Value>): Promise<Value> {
  try {
    return await work();
  } catch (error) {
    const where = `${isReference ? "without" : "in"} the scenario ${quote(scenario)}`;
    if (error instanceof CaseError)
      throw new CaseError(error.issues.map((issue) => ({ ...issue, message: `${where}: ${issue.message}` })));
    if (error instanceof Error) error.message = `${where}: ${error.message}`;
    throw error;
  }
}

export function stepsOf({ timeline }: CaseModel, { everyStep, paced }: Result): Steps | undefined {
  if (!timeline) return undefined;
  const { times, jumps, breakpoints } = timeline;
  return { times: everyStep?.times ?? times, jumps, breakpoints, paced };
}

/** The model with the ends of another run's steps among its own. If they are `fixed`, it chooses no others. */
export function alongside(model: CaseModel, steps: Steps | undefined, fixed: boolean): CaseModel {
  const { timeline } = model;
  if (!timeline || !steps) return model;
  const [times, jumps, breakpoints] = (["times", "jumps", "breakpoints"] as const).map((key) =>
    joined(
      timeline[key],
      steps[key].filter((time) => time < timeline.end),
    ),
  );
  const count = fixed || timeline.steps !== undefined ? times.length - 1 : undefined;
  return {
    ...model,
    timeline: { ...timeline, ownTimes: timeline.times, times, jumps, breakpoints, steps: count, paced: steps.paced },
  };
}

/** Loads the variants of a case on its mesh. */
export class Variants {
  private readonly options: LoadOptions;

  /** The `document` is the case before its files are read. */
  constructor(
    readonly document: CaseDocument,
    { readFile, readAside = readFile, memoryLimit, cluster }: LoadOptions,
    private readonly mesh: Mesh,
  ) {
    this.options = { readFile: readAside && remembering(readAside).recall, memoryLimit, cluster };
  }

  async load(variant: Variant): Promise<CaseModel> {
    const { document, options } = this;
    const all = changesOf(document, variant);
    // An entry that a table makes exists only once that has been read.
    const isLate = ({ path }: Change): boolean =>
      ENTRY_SECTIONS.some(
        (section) =>
          startsWith(path, section) &&
          path.length > section.length &&
          !subtree(document.tree, path.slice(0, section.length + 1)) &&
          [...(subtree(document.tree, section)?.children?.values() ?? [])].some((each) => each.children?.has("each")),
      );
    const [early, late] = [all.filter((each) => !isLate(each)), all.filter(isLate)];
    let made = document.withTree(trimmed(changed(document, early), variant));
    if (late.length > 0) {
      made = await withFiles(made, options);
      made = made.withTree(changed(made, late));
    }
    const added = (["macro", "micro"] as const).flatMap((network) =>
      Object.keys(made.spec[network]?.fractures ?? {})
        .filter((name) => !this.mesh.thin?.cells.has(name))
        .map((name) => ({
          path: [network, "fractures", name],
          message:
            "a scenario cannot add a fracture; give the case one that conducts as the rock does, and change that",
        })),
    );
    if (added.length > 0) throw made.error(added);
    return loadModel(made, options, this.mesh);
  }

  /** Finds the mistakes of all the scenarios of a model, before any time is spent on solving. */
  async check({ spec }: CaseModel, examine = (model: CaseModel): CaseModel => model): Promise<void> {
    const { document } = this;
    for (const scenario of Object.keys(spec.scenarios ?? {})) {
      const refuse = (message: string): never => {
        throw document.error([{ path: ["scenarios", scenario], message }]);
      };
      for (const { path, value } of changesOf(document, { scenario })) {
        const [section, name] = path;
        if (section !== "parameters") continue;
        if (dependsOn(document.data, [name], (document.data as { mesh: unknown }).mesh))
          refuse(`the mesh depends on ${name}, and a scenario runs on the case's mesh`);
        if (path.length === 2 && dependsOn({}, [name], value.scalar))
          refuse(
            `the new ${name} replaces the old, and so cannot use it. Write share * ${name} where the case uses it, with a parameter share of 1, and change that`,
          );
      }
      const ends = [];
      for (const variant of [{ scenario }, { scenario, isReference: true }])
        ends.push((await within(variant, async () => examine(await this.load(variant)))).timeline?.end);
      if (ends[0] !== ends[1]) refuse("it moves the run's end, which it may do only by changing time.end itself");
    }
  }
}
