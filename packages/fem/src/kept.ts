// Sparsity patterns and orderings that outlive a computation, for a mesh on which the same one is made many times.

import type { Mesh } from "@dualpore/mesh";
import { type AnalysisOptions, analyzeSparse, type Pattern, type SparseAnalysis } from "@dualpore/solvers";
import { isAnalysisOf } from "@dualpore/solvers/internal";
import { memo } from "./memo.ts";

interface Kept {
  readonly patterns: Map<string, Pattern>;
  readonly analyses: SparseAnalysis[];
}

/** Of each kind. A run needs a few; more would only pile up where no two runs are alike. */
const MOST = 12;

const kept = new WeakMap<Mesh, Kept>();

/** From now on the mesh keeps the patterns and orderings that are made on it. That costs their memory. */
export function keepLayouts(mesh: Mesh): void {
  memo(kept, mesh, () => ({ patterns: new Map(), analyses: [] }));
}

/** The pattern that `key` stands for. One that was kept lies outside any workspace. */
export function patternOn(mesh: Mesh, key: string, make: () => Pattern): Pattern {
  const patterns = kept.get(mesh)?.patterns;
  const pattern = patterns?.get(key) ?? make();
  if (patterns && !patterns.has(key) && patterns.size < MOST)
    patterns.set(key, { ...pattern, starts: pattern.starts.slice(), indices: pattern.indices.slice() });
  return pattern;
}

/** `analyzeSparse` for a matrix on a mesh. An ordering serves whatever has its pattern. */
export function analysisOn(mesh: Mesh, pattern: Pattern, options?: AnalysisOptions): SparseAnalysis {
  const analyses = kept.get(mesh)?.analyses;
  const found = analyses?.find((each) => isAnalysisOf(pattern, each));
  if (found) return found;
  const analysis = analyzeSparse(pattern, options);
  if (analyses && analyses.length < MOST) analyses.push(analysis);
  return analysis;
}
