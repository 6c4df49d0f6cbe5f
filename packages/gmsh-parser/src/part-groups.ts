import type { ElementSet, PhysicalGroup } from "./types.ts";

/** The partitions, and the tag of the group that they cut. */
const PART_NAME = /^_part\{([\d,]+)\}_physical\{(\d+)\}_dim\{\d\}$/;

/**
 * With `Mesh.PartitionOldStyleMsh2 = 0`, version 2 moves the elements of a partitioned mesh out of their groups, and
 * into one for each partition's share of each. This puts them back.
 */
export function joinPartGroups(
  names: readonly PhysicalGroup[],
  elements: readonly ElementSet[],
): { names: PhysicalGroup[]; elements: ElementSet[] } {
  const wholes = new Map<string, number>();
  for (const { dim, tag, name = "" } of names) {
    const [, parts, whole] = PART_NAME.exec(name) ?? [];
    // A seam between partitions bears the tag of the group that it cuts, which is of a higher dimension.
    if (parts) wholes.set(`${dim} ${tag}`, parts.includes(",") ? 0 : Number(whole));
  }
  const regroup = (set: ElementSet): ElementSet => {
    const groups = new Map<number, Int32Array>();
    for (const [tag, members] of set.groups) {
      const whole = wholes.get(`${set.type.dim} ${tag}`) ?? tag;
      const earlier = groups.get(whole);
      if (whole > 0) groups.set(whole, earlier ? Int32Array.from(new Set([...earlier, ...members])).sort() : members);
    }
    return { ...set, groups };
  };
  return { names: names.filter(({ dim, tag }) => !wholes.has(`${dim} ${tag}`)), elements: elements.map(regroup) };
}
