import type { Scanner } from "./scanner.ts";
import type { Msh } from "./types.ts";

/** Each group of an entity lists all the entity's elements, so this bounds the memory that a small file can claim. */
const MOST_GROUPS = 256;

/** The points, curves, surfaces and volumes of a version 4 file. They tie elements to physical groups. */
export class Entities {
  geometryDim: number | undefined;
  partitions: Msh["partitions"];
  /** By dimension: entity tag → physical tags, or null for the seams between partitions. */
  private readonly groups: Map<number, number[] | null>[] = [new Map(), new Map(), new Map(), new Map()];
  private readonly ghosts = new Set<number>();
  private readonly scanner: Scanner;
  private readonly version: Msh["version"];

  constructor(scanner: Scanner, version: Msh["version"]) {
    this.scanner = scanner;
    this.version = version;
  }

  /** Reads `$Entities`. */
  read(): void {
    this.readCounts().forEach((count, dim) => {
      if (count > 0) this.geometryDim = dim;
      for (let i = 0; i < count; i++) this.groups[dim].set(this.scanner.int("an entity number"), this.readGroups(dim));
    });
  }

  /** Reads `$PartitionedEntities`. */
  readPartitioned(): void {
    const { scanner } = this;
    const total = this.readShortSize("partitions");
    for (let left = scanner.checkCount(this.readShortSize("ghost entities"), "ghost entities", 2); left > 0; left--) {
      this.ghosts.add(scanner.int("an entity number"));
      scanner.int("a partition number");
    }
    const present = new Set<number>();
    this.readCounts().forEach((count, dim) => {
      for (let i = 0; i < count; i++) {
        const tag = scanner.int("an entity number");
        // A seam inherits the groups of the entity that it cuts, which are of a higher dimension than its own.
        const seam = scanner.int("the parent entity's dimension") > dim;
        scanner.int("the parent entity's number");
        const partitions = this.readInts(scanner.checkCount(this.readShortSize("partitions"), "partitions", 1));
        if (!seam && partitions.length === 1) present.add(partitions[0]);
        const groups = this.readGroups(dim);
        this.groups[dim].set(tag, seam ? null : groups);
      }
    });
    this.partitions = { total, present: present.size };
  }

  /** An entity's physical tags, or null if its elements only serve the partitioning: seams and ghost cells. */
  groupsOf(dim: number, tag: number, at: number): readonly number[] | null {
    const groups = this.groups[dim].get(tag);
    if (groups !== undefined) return groups;
    if (this.ghosts.has(tag)) return null;
    // Some programs list no entities, or only those of some dimensions.
    if (this.groups[dim].size === 0) return [];
    return this.scanner.fail(
      `these elements belong to entity ${tag} of dimension ${dim}, which $Entities does not list`,
      at,
    );
  }

  /** A count that version 4.0 stores as an `int`. */
  private readShortSize(things: string): number {
    return this.scanner.tag(`the number of ${things}`);
  }

  private readCounts(): number[] {
    return ["points", "curves", "surfaces", "volumes"].map((things) => this.scanner.count(things, 5));
  }

  private readInts(count: number): number[] {
    return Array.from({ length: count }, () => this.scanner.int("a whole number"));
  }

  /** Reads the rest of an entity's record: its bounds, physical tags and bounding entities. */
  private readGroups(dim: number): number[] {
    const { scanner } = this;
    scanner.skipReals(dim === 0 && this.version === "4.1" ? 3 : 6, "an entity's bounds");
    const count = scanner.count("physical groups", 1);
    if (count > MOST_GROUPS) scanner.fail(`an entity is in ${count} physical groups; the limit is ${MOST_GROUPS}`);
    // A minus sign only says that the group holds the entity reversed.
    const groups = new Set(this.readInts(count).map(Math.abs));
    groups.delete(0);
    if (dim > 0) this.readInts(scanner.count("bounding entities", 1));
    return [...groups];
  }
}
