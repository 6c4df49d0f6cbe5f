import { Halo, type Mesh, sumOverRanks } from "@dualpore/mesh";
import { multiples } from "../lists.ts";
import type { Space } from "../spaces/space.ts";
import { nodesOf, type SharedNodes } from "./nodes.ts";

/**
 * The entries of one kind of array that belong to other ranks. On a whole mesh there are none; on a part, making one,
 * `update`, `sum` and `dot` are collective.
 */
export class Ghosts {
  private constructor(
    private readonly mesh: Mesh,
    private readonly shared?: Pick<SharedNodes, "isOwn" | "halo">,
    private readonly copies = 1,
  ) {}

  /** For one value in each cell; or with `offsets`, for those from `offsets[cell]` up to `offsets[cell + 1]`. */
  static ofCells(mesh: Mesh, offsets?: Int32Array): Ghosts {
    const { part, cellCount } = mesh;
    if (!part) return new Ghosts(mesh);
    const owners = offsets ? new Int32Array(offsets[cellCount]) : part.owners;
    for (let cell = 0; offsets && cell < cellCount; cell++)
      owners.fill(part.owners[cell], offsets[cell], offsets[cell + 1]);
    const layout = offsets && { cellOffsets: offsets, cellNodes: multiples(owners.length) };
    const isOwn = Uint8Array.from(owners, (owner) => Number(owner === part.ranks.rank));
    return new Ghosts(mesh, { isOwn, halo: new Halo(part, owners, layout) });
  }

  static ofSpace(space: Space): Ghosts {
    return new Ghosts(space.mesh, space.mesh.part && nodesOf(space));
  }

  /** For several such arrays, laid end to end. */
  repeated(copies: number): Ghosts {
    const { mesh, shared } = this;
    if (!shared || copies === 1) return this;
    const isOwn = new Uint8Array(copies * shared.isOwn.length).map((_, i) => shared.isOwn[i % shared.isOwn.length]);
    return new Ghosts(mesh, { isOwn, halo: shared.halo }, copies);
  }

  /** Gives the ghosts their owners' values. */
  update(values: Float64Array): void {
    const { shared, copies } = this;
    const length = values.length / copies;
    for (let k = 0; shared && k < copies; k++) shared.halo.update(values.subarray(k * length, (k + 1) * length));
  }

  /** Sets the ghosts to zero. */
  clear(values: Float64Array): void {
    const isOwn = this.shared?.isOwn;
    for (let i = 0; isOwn && i < isOwn.length; i++) if (!isOwn[i]) values[i] = 0;
  }

  sum(values: Float64Array): number {
    const isOwn = this.shared?.isOwn;
    let sum = 0;
    for (let i = 0; i < values.length; i++) if (!isOwn || isOwn[i]) sum += values[i];
    return isOwn ? sumOverRanks(this.mesh, [sum])[0] : sum;
  }

  dot(a: Float64Array, b: Float64Array): number {
    const isOwn = this.shared?.isOwn;
    let sum = 0;
    for (let i = 0; i < a.length; i++) if (!isOwn || isOwn[i]) sum += a[i] * b[i];
    return isOwn ? sumOverRanks(this.mesh, [sum])[0] : sum;
  }
}
