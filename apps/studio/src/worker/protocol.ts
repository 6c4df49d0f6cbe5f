import type { Line } from "@dualpore/io";
import type { Mesh, NodalField } from "@dualpore/mesh";
import type { LinePlotOptions, Table } from "@dualpore/plot";
import type { CaseIssue, FitProgress, Picture, Progress, Summary, Units } from "dualpore";

export interface CaseSource {
  readonly name: string;
  readonly text: string;
  /** By path or by bare name: a file that the user opened, or the address of one of the site's own. */
  readonly files: ReadonlyMap<string, Blob | string>;
}

/** The fields at one time. */
export interface Frame {
  readonly time?: number;
  readonly mesh: Mesh;
  readonly fields: Readonly<Record<string, NodalField>>;
}

export interface Box {
  readonly min: readonly number[];
  readonly max: readonly number[];
}

export type MeshNames = Readonly<Record<"regions" | "boundaries" | "lines", readonly string[]>>;

/** What a reader finds the way by on a map. Each kind of line has x and y of both ends of each of its pieces. */
export interface Landmarks extends Readonly<Record<"river" | "wall" | "fracture", readonly number[]>> {
  readonly wells: readonly { readonly name: string; readonly at: readonly number[] }[];
}

export type BareField = Omit<NodalField, "mesh">;

/** A fit's best values so far. */
export type Best = Omit<FitProgress, "comparisons">;

/** What the page asks of a worker. A run is one solve: there are two when DG is compared with CG. */
export type Request =
  | { readonly kind: "check"; readonly source: CaseSource }
  | { readonly kind: "model"; readonly source: CaseSource }
  | { readonly kind: "comparable"; readonly source: CaseSource }
  | { readonly kind: "archive"; readonly source: CaseSource }
  | { readonly kind: "maps" }
  | { readonly kind: "solve"; readonly source: CaseSource; readonly compare: boolean }
  | { readonly kind: "fit"; readonly source: CaseSource }
  | { readonly kind: "file"; readonly run: number; readonly name: string };

/** Asks a fit to end with its best values. It does not wait its turn, and gets no answer of its own. */
export const STOP = "stop";

/** What a worker says while it solves. */
export type Update = { readonly run: number; readonly units?: Units } & (
  | { readonly kind: "progress"; readonly progress: Progress }
  | { readonly kind: "improved"; readonly best: Best; readonly plots: readonly LinePlotOptions[] }
  | {
      readonly kind: "frame";
      readonly time?: number;
      /** Left out if it is the last frame's. */
      readonly mesh?: Mesh;
      readonly fields: Readonly<Record<string, BareField>>;
    }
  | {
      readonly kind: "solved";
      readonly summary: Summary;
      readonly tables: readonly Table[];
      readonly lines: ReadonlyMap<string, Line>;
      readonly plots: readonly LinePlotOptions[];
      readonly files: readonly string[];
      readonly landmarks: Landmarks;
    }
);

/** How a request ends. */
export type Outcome =
  | {
      readonly kind: "done";
      readonly file?: Blob;
      /** After a check. Only a 2D mesh has a `box`. */
      readonly mesh?: { readonly names: MeshNames; readonly box?: Box };
      readonly fittedCase?: string;
      readonly pictures?: readonly Picture[];
    }
  | { readonly kind: "mistakes"; readonly issues: readonly CaseIssue[] }
  | { readonly kind: "failed"; readonly message: string }
  | { readonly kind: "ended" };

export type Reply = { readonly update: Update } | { readonly outcome: Outcome };

/** The runs of a comparison, and the changes to the case that make them. */
export const COMPARED = [
  { label: "DG", set: ["method.family=dg"] },
  { label: "CG", set: ["method.family=cg", "method.hangingNodes=multipliers"] },
] as const;
