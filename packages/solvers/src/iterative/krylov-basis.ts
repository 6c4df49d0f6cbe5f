import type { Heap } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import type { Workspace } from "../runtime/workspace.ts";

const TILE = 1024;

/**
 * An orthogonal basis in a weighted norm, kept in single precision: that halves the memory and traffic of GMRES, and
 * each restart, which works from the true residual, removes what the rounding has left.
 */
export class KrylovBasis {
  /** The newest vector with its weights removed. It is not normalised: its norm is `newestNorm`. */
  readonly newest: Float64Array;
  /** Where the caller puts the next vector. */
  readonly candidate: Float64Array;
  private readonly heap: Heap;
  private readonly size: number;
  private readonly tiles: number;
  private readonly weights: Float32Array;
  private readonly vectors: Float32Array[] = [];
  private norms: number[] = [];
  /** Each vector's products with those before it, which round-off leaves short of zero. */
  private overlaps: number[][] = [];

  constructor({ main }: Workspace, size: number, weights?: ArrayLike<number>) {
    this.heap = main;
    this.size = size;
    this.tiles = Math.ceil(size / TILE);
    this.newest = main.f64(this.tiles * TILE).subarray(0, size);
    this.candidate = main.f64(this.tiles * TILE).subarray(0, size);
    this.weights = main.f32(this.tiles * TILE).fill(1, weights ? size : 0);
    if (weights) this.weights.set(weights);
  }

  get newestNorm(): number {
    return this.norms[this.norms.length - 1];
  }

  /** The norm of a residual, or of the first `length` entries of a solution, which scales inversely. */
  norm(x: Float64Array, kind: "residual" | "solution", length: number = this.size): number {
    const chunks = chunksFor(2 * length);
    const sums = this.heap.f64(chunks);
    this.heap.run("sumWeightedSquares", chunks, length, x, this.weights, Number(kind === "solution"), sums);
    return this.takeRoot(sums);
  }

  clear(): void {
    this.norms = [];
    this.overlaps = [];
  }

  /**
   * Adds scale × candidate to the basis and returns its coordinates. This is modified Gram–Schmidt in two passes over
   * the basis: the classical products are corrected with the basis's own overlaps.
   */
  extend(scale: number): number[] {
    const { heap, norms, tiles } = this;
    const count = norms.length;
    const chunks = this.chunks(count);
    const next = this.vector(count);
    const sums = heap.f64(2 * count * chunks);
    const addresses = this.addresses(count);
    heap.run("projectOnBasis", chunks, tiles, this.candidate, this.weights, scale, addresses, count, next, sums);
    const product = (i: number, which: number): number => {
      let sum = 0;
      for (let chunk = 0; chunk < chunks; chunk++) sum += sums[2 * (chunk * count + i) + which];
      return sum / norms[i];
    };
    if (count > 0) this.overlaps.push(norms.map((_, i) => product(i, 1) / this.newestNorm));
    const coordinates: number[] = [];
    for (let i = 0; i < count; i++) {
      const overlap = this.overlaps[i];
      coordinates.push(coordinates.reduce((rest, c, k) => rest - c * overlap[k], product(i, 0)));
    }
    heap.free(sums);
    norms.push(this.addCombination(coordinates, -1, next));
    return [...coordinates, this.newestNorm];
  }

  /** Sets `newest` to scale × the vector with these coordinates. The basis must be cleared afterwards. */
  expand(coordinates: readonly number[], scale: number): void {
    this.addCombination(coordinates, scale, this.vector(coordinates.length).fill(0));
  }

  free(): void {
    this.heap.free(this.newest, this.candidate, this.weights, ...this.vectors);
  }

  private addCombination(coordinates: readonly number[], scale: number, target: Float32Array): number {
    const count = coordinates.length;
    const factors = Float64Array.from(coordinates, (c, i) => (scale * c) / this.norms[i]);
    const chunks = this.chunks(count);
    const sums = this.heap.f64(chunks);
    const basis = [this.addresses(count), factors, count];
    this.heap.run("addFromBasis", chunks, this.tiles, ...basis, target, this.weights, this.newest, sums);
    return this.takeRoot(sums);
  }

  private takeRoot(sums: Float64Array): number {
    const total = sums.reduce((sum, part) => sum + part, 0);
    this.heap.free(sums);
    return Math.sqrt(total);
  }

  private chunks(count: number): number {
    return chunksFor((this.size * (count + 8)) / 4);
  }

  private vector(index: number): Float32Array {
    this.vectors[index] ??= this.heap.uninitialized<Float32Array>(Float32Array, this.tiles * TILE);
    return this.vectors[index];
  }

  private addresses(count: number): Int32Array {
    return Int32Array.from(this.vectors.slice(0, count), (vector) => vector.byteOffset);
  }
}
