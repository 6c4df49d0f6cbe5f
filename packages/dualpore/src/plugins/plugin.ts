import type * as Fem from "@dualpore/fem";
import type { Mesh } from "@dualpore/mesh";
import type * as Plot from "@dualpore/plot";
import type * as Porous from "@dualpore/porous";

/** One key of a plugin's section. */
export interface PluginKey {
  /**
   * A `number` may be an expression of the case's parameters, and a `coefficient` may also vary in space and time.
   * A `boundary` or a `region` is a name that the mesh must have.
   */
  readonly kind: "number" | "coefficient" | "text" | "boundary" | "region";
  /** What editors show for it. */
  readonly description: string;
  /** Without one, the case must give the key. */
  readonly default?: number | string;
  /** Of a number or a coefficient. */
  readonly range?: "positive" | "notNegative";
  /** All that a text may be. */
  readonly choices?: readonly string[];
}

/** A plugin's section of a case, by key. A coefficient has become an expression of the form language. */
export type PluginValues = Readonly<Record<string, number | string | Fem.Expression>>;

/** What a plugin's functions are handed. The packages are the run's own copies, so a plugin needs to import nothing. */
export interface PluginContext<Values = PluginValues> {
  readonly values: Values;
  /** On a cluster, this rank's part. */
  readonly mesh: Mesh;
  readonly fem: typeof Fem;
  readonly porous: typeof Porous;
}

/** A paragraph, a table, or a function that draws an SVG figure. */
export type PluginBlock = string | Plot.Table | ((plot: typeof Plot) => string);

/** Adds one section to the case file. Its functions are called only for a case that has that section. */
export interface Plugin<Values = PluginValues> {
  /** The section's key at the top of a case, and in `summary.plugins`. */
  readonly name: string;
  /** What editors and the report show for the section. */
  readonly description: string;
  readonly keys: Readonly<Record<string, PluginKey>>;
  /** Finds the mistakes that the keys' own kinds and ranges do not. */
  check?(context: PluginContext<Values>, fail: (key: string, message: string) => void): void;
  /** What it adds to the flow. It is called anew for each mesh, and for each run of a fit. */
  processes?(context: PluginContext<Values>): readonly Porous.Process[];
  /** Its numbers for the summary, the terminal and the report, from the last solution. */
  summary?(context: PluginContext<Values>, solution: Porous.FlowSolution): Readonly<Record<string, number>>;
  /** What follows those numbers in its section of the report. */
  report?(context: PluginContext<Values>, solution: Porous.FlowSolution): readonly PluginBlock[];
  /** @internal The file that it came from, and the digest of that file's bytes. */
  readonly file?: { readonly path: string; readonly digest: string };
}

/** A plugin with values of any shape. */
export type AnyPlugin = Plugin<unknown>;
