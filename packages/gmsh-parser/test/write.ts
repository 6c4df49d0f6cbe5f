/** A small MSH writer, for what Gmsh no longer writes: big-endian files, binary 4.0 and a 32-bit size_t. */

export interface Triangles {
  nodeTags: number[];
  coordinates: number[];
  /** Three node indices for each triangle. All are in the group 5, "rock". */
  triangles: number[][];
}

export interface Format {
  version: "2.2" | "4.0" | "4.1";
  endian?: "LE" | "BE";
  sizeBytes?: number;
}

export function writeMsh({ nodeTags, coordinates, triangles }: Triangles, { version, endian, sizeBytes = 8 }: Format) {
  const parts: Buffer[] = [];
  const text = (words: string) => parts.push(Buffer.from(words));
  const raw =
    (length: number, put: (view: DataView, x: number, little: boolean) => void) =>
    (...numbers: number[]) => {
      for (const x of numbers) {
        const view = new DataView(new ArrayBuffer(length));
        put(view, x, endian === "LE");
        parts.push(endian ? Buffer.from(view.buffer) : Buffer.from(`${x} `));
      }
    };
  const int = raw(4, (view, x, little) => view.setInt32(0, x, little));
  const real = raw(8, (view, x, little) => view.setFloat64(0, x, little));
  const size = sizeBytes === 4 ? int : raw(8, (view, x, little) => view.setBigUint64(0, BigInt(x), little));
  const tag = version === "4.1" ? size : int;
  const endLine = () => endian || text("\n");
  const section = (name: string, body: () => void) => {
    text(`$${name}\n`);
    body();
    text(`\n$End${name}\n`);
  };
  const open = (tags: number[], kind: number) => {
    if (version === "2.2") return text(`${tags.length}\n`);
    size(1, tags.length, ...(version === "4.1" ? [Math.min(...tags), Math.max(...tags)] : []));
    endLine();
    int(...(version === "4.1" ? [2, 1] : [1, 2]), kind);
    size(tags.length);
    endLine();
  };

  section("MeshFormat", () => {
    text(`${version} ${endian ? 1 : 0} ${sizeBytes}\n`);
    if (endian) int(1);
  });
  section("PhysicalNames", () => text('1\n2 5 "rock"'));
  if (version !== "2.2") {
    section("Entities", () => {
      size(0, 0, 1, 0);
      endLine();
      int(1);
      real(0, 0, 0, 1, 1, 1);
      size(1);
      int(5);
      size(0);
    });
  }
  section("Nodes", () => {
    open(nodeTags, 0);
    if (version === "4.1") tag(...nodeTags);
    nodeTags.forEach((nodeTag, node) => {
      if (version !== "4.1") tag(nodeTag);
      real(...coordinates.slice(3 * node, 3 * node + 3));
      endLine();
    });
  });
  section("Elements", () => {
    open(
      triangles.map((_, i) => i + 1),
      2,
    );
    if (version === "2.2" && endian) int(2, triangles.length, 2);
    triangles.forEach((nodes, i) => {
      tag(i + 1);
      if (version === "2.2") int(...(endian ? [] : [2, 2]), 5, 1);
      tag(...nodes.map((node) => nodeTags[node]));
      endLine();
    });
  });
  return Buffer.concat(parts);
}
