import type { Header } from "./header.ts";
import type { Nodes } from "./nodes.ts";
import { Scanner } from "./scanner.ts";
import type { PeriodicLink } from "./types.ts";

/** Reads `$Periodic`. Before version 4.1 it is text even in a binary file, and a word announces each matrix. */
export function readPeriodic({ scanner: outer, version }: Header, nodes: Nodes): PeriodicLink[] {
  const scanner = version === "4.1" ? outer : new Scanner(outer.bytes, outer.position);
  const affineSize = (): number => {
    if (version === "4.1") return scanner.count("matrix entries", 1);
    if (scanner.wordAt(scanner.skipBlanks(), 7) !== "Affine") return 0;
    scanner.position += "Affine".length;
    return 16;
  };
  const node = (): number => {
    const [at, index] = [scanner.startRecord(), nodes.indexOf(scanner.tag("a node number"))];
    return index < 0 ? scanner.fail("a periodic link names a node that the file does not have", at) : index;
  };
  const links = Array.from({ length: scanner.count("periodic links", 4) }, (): PeriodicLink => {
    const [dim] = ["dimension", "entity", "master"].map((what) => scanner.int(`a periodic link's ${what}`));
    const affine = Array.from({ length: affineSize() }, () => scanner.real("a matrix entry"));
    return { dim, affine, pairs: Int32Array.from({ length: 2 * scanner.count("pairs of nodes", 2) }, node) };
  });
  outer.position = scanner.position;
  return links;
}
