import type { MeshPart, NodalField, Ranks } from "../types.ts";

/** The nodes that one other rank wants from this one, and those that it gives. */
interface Link {
  readonly rank: number;
  readonly sent: Int32Array;
  readonly received: Int32Array;
}

/** How cells hold nodes, as in a field. */
export type NodeLayout = Pick<NodalField, "cellOffsets" | "cellNodes">;

/** Brings the values of ghost nodes from the ranks that own them. */
export class Halo {
  private readonly ranks: Ranks;
  private readonly links: readonly Link[];
  private readonly buffers = new Map<number, Parameters<Ranks["exchange"]>[0]>();

  /**
   * `owners` has each node's rank, which must hold every cell that has the node. Without `layout`, the nodes are the
   * cells themselves. Collective.
   */
  constructor(part: MeshPart, owners: Int32Array = part.owners, layout?: NodeLayout) {
    const { ranks } = part;
    const wanted = ghostsByOwner(part, owners, layout);
    const counts = ranks.gather(new Map(Array.from(wanted, ([rank, { keys }]) => [rank, keys.length])));
    const requests = counts.flatMap((asked, rank) => {
      const [keys, length] = [wanted.get(rank)?.keys ?? [], asked.get(ranks.rank) ?? 0];
      return keys.length + length > 0 ? { rank, send: Float64Array.from(keys), receive: new Float64Array(length) } : [];
    });
    ranks.exchange(requests);
    this.ranks = ranks;
    this.links = requests.map(({ rank, receive: keys }) => ({
      rank,
      received: Int32Array.from(wanted.get(rank)?.nodes ?? []),
      sent: new Int32Array(keys.length / 3).map((_, at) => {
        const cell = findCell(part, keys[3 * at], keys[3 * at + 1]);
        return layout ? layout.cellNodes[layout.cellOffsets[cell] + keys[3 * at + 2]] : cell;
      }),
    }));
  }

  /** Overwrites the ghosts' entries of `values`, which has `width` numbers for each node. Collective. */
  update(values: Float64Array, width = 1): void {
    const messages =
      this.buffers.get(width) ??
      this.links.map(({ rank, sent, received }) => ({
        rank,
        send: new Float64Array(sent.length * width),
        receive: new Float64Array(received.length * width),
      }));
    this.buffers.set(width, messages);
    for (const [link, { sent }] of this.links.entries()) pack(values, sent, width, messages[link].send);
    this.ranks.exchange(messages);
    for (const [link, { received }] of this.links.entries()) unpack(messages[link].receive, received, width, values);
  }
}

function pack(values: Float64Array, nodes: Int32Array, width: number, buffer: Float64Array): void {
  for (let at = 0; at < nodes.length; at++) {
    for (let c = 0; c < width; c++) buffer[at * width + c] = values[nodes[at] * width + c];
  }
}

function unpack(buffer: Float64Array, nodes: Int32Array, width: number, values: Float64Array): void {
  for (let at = 0; at < nodes.length; at++) {
    for (let c = 0; c < width; c++) values[nodes[at] * width + c] = buffer[at * width + c];
  }
}

/** Each ghost node, with three numbers by which any rank knows it: a cell's origin and place, and its index there. */
function ghostsByOwner(
  { ranks, origins, places }: MeshPart,
  owners: Int32Array,
  layout: NodeLayout | undefined,
): Map<number, { nodes: number[]; keys: number[] }> {
  const wanted = new Map<number, { nodes: number[]; keys: number[] }>();
  const seen = new Uint8Array(owners.length);
  for (let cell = 0; cell < origins.length; cell++) {
    const first = layout ? layout.cellOffsets[cell] : cell;
    const end = layout ? layout.cellOffsets[cell + 1] : cell + 1;
    for (let slot = first; slot < end; slot++) {
      const node = layout ? layout.cellNodes[slot] : slot;
      if (owners[node] === ranks.rank || seen[node]) continue;
      seen[node] = 1;
      const lists = wanted.get(owners[node]) ?? { nodes: [], keys: [] };
      wanted.set(owners[node], lists);
      lists.nodes.push(node);
      lists.keys.push(origins[cell], places[cell], slot - first);
    }
  }
  return wanted;
}

function findCell({ origins, places }: MeshPart, origin: number, place: number): number {
  let [low, high] = [0, origins.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (origins[middle] < origin || (origins[middle] === origin && places[middle] < place)) low = middle + 1;
    else high = middle;
  }
  if (origins[low] === origin && places[low] === place) return low;
  throw new Error(`Another rank asks for cell ${origin}, which this rank does not hold`);
}
