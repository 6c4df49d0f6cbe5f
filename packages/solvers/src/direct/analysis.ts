import { asPattern, type CsrPattern } from "../sparse/legacy.ts";
import { checkLength, sameEntries } from "../sparse/lists.ts";
import { checkPattern, type Pattern } from "../sparse/pattern.ts";
import { indistinguishableRows, numberGroups } from "./graph.ts";
import { cutPanels, type Layout, layOut, type Panels, WIDEST } from "./layout.ts";
import { orderGroups, type SparseOrdering } from "./ordering.ts";
import { findSupernodes } from "./supernodes.ts";

/** Choices for `analyzeSparse`. */
export interface AnalysisOptions {
  /**
   * A label for each unknown. Those with one label (up to 96) are eliminated together, and pivoting can pair them.
   * By default, rows with equal patterns form the groups.
   */
  readonly groups?: Int32Array;
  /**
   * Lets unknowns leave their group where that saves work, as on meshes along the axes. A group stays whole if one of
   * its rows has no diagonal entry, so zero diagonals should not be stored. Default: false.
   */
  readonly splitGroups?: boolean;
  /** By default, whichever is expected to finish sooner. */
  readonly ordering?: SparseOrdering;
}

/** The order and cost of a factorization. It serves every matrix with the same pattern. */
export interface SparseAnalysis {
  readonly size: number;
  readonly ordering: SparseOrdering;
  /** The entries of L, with its diagonal and the zeros that supernodes store. */
  readonly factorEntries: number;
  /** The multiplications and additions of LDLᵀ. LU takes twice as many. */
  readonly flops: number;
  /** About the memory that LDLᵀ takes. LU takes up to twice as much. */
  readonly bytes: number;
  /** @internal */
  readonly pattern: Pattern;
  /** @internal */
  readonly panels: Panels;
  /** @internal Made on first use, so that asking the cost of a factor that is too large stays cheap. */
  layout(): Layout;
}

const BYTES_PER_UNKNOWN = 68;

/** Orders a square pattern to reduce fill, and finds what its factorization will cost. It keeps the pattern's arrays. */
export function analyzeSparse(matrixPattern: Pattern | CsrPattern, options: AnalysisOptions = {}): SparseAnalysis {
  const pattern: Pattern = asPattern(matrixPattern);
  const { rows: size, indices } = pattern;
  checkPattern(pattern);
  if (pattern.columns !== size || pattern.lower) throw new RangeError("A pattern must be square, with both triangles");
  if (options.groups) checkLength("groups", options.groups, size);
  const given = numberGroups(options.groups ?? indistinguishableRows(pattern), WIDEST);
  const { ordering, groups, graph, tree } = orderGroups(pattern, given, options.splitGroups ?? false, options.ordering);
  const supernodes = findSupernodes(tree);
  const panels = cutPanels(graph, supernodes);
  const structure = 4 * (panels.rowCount + panels.records.length) + 12 * indices.length + BYTES_PER_UNKNOWN * size;
  let layout: Layout | undefined;
  return {
    size,
    ordering,
    factorEntries: panels.entries,
    flops: panels.flops,
    bytes: 8 * (panels.valueCount + panels.productCount) + structure,
    pattern,
    panels,
    layout: () => {
      layout ??= layOut(graph, groups.members, supernodes, panels);
      return layout;
    },
  };
}

export function isAnalysisOf({ columns, starts, indices }: Pattern, analysis: SparseAnalysis): boolean {
  const { pattern } = analysis;
  return columns === pattern.columns && sameEntries(starts, pattern.starts) && sameEntries(indices, pattern.indices);
}
