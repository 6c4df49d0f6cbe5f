import type { Scanner } from "./scanner.ts";
import { textOf } from "./text.ts";
import type { ElementSet, PhysicalGroup } from "./types.ts";

const QUOTE = 34;
const DOLLAR = 36;
const LONGEST_NAME = 4096;

/** Reads `$PhysicalNames`, which is text in binary files too. */
export function readNames(scanner: Scanner): PhysicalGroup[] {
  const { bytes } = scanner;
  const heading = scanner.skipBlanks();
  const count = scanner.textInteger("the number of names");
  if (scanner.restOfLine().includes(QUOTE))
    scanner.fail("the count of $PhysicalNames is missing; put it on a line before the names", heading);
  const names: PhysicalGroup[] = [];
  while (scanner.skipBlanks() < bytes.length && bytes[scanner.position] !== DOLLAR) names.push(readName(scanner));
  if (names.length !== count && scanner.position < bytes.length)
    scanner.fail(`the count of $PhysicalNames is ${count}, but the section lists ${names.length}; correct it`, heading);
  return names;
}

function readName(scanner: Scanner): PhysicalGroup {
  const start = scanner.skipBlanks();
  const dim = scanner.textInteger("a group's dimension");
  if (dim < 0 || dim > 3) scanner.fail(`a group's dimension is ${dim}, not 0 to 3`, start);
  const tag = Math.abs(scanner.textInteger("a group's number"));
  const line = scanner.restOfLine();
  const [open, close] = [line.indexOf(QUOTE), line.lastIndexOf(QUOTE)];
  if (open === close) scanner.fail(`the name of group ${tag} is not in straight double quotes`, start);
  if (close - open - 1 > LONGEST_NAME) scanner.fail(`the name of group ${tag} is above ${LONGEST_NAME} bytes`, start);
  // Gmsh copies a name's bytes from the .geo file, which an older Windows editor saves in its code page.
  const name = textOf(line.subarray(open + 1, close));
  return name === "" ? { dim, tag } : { dim, tag, name };
}

/** The named groups together with those that only the elements mention. */
export function listGroups(named: readonly PhysicalGroup[], elements: readonly ElementSet[]): PhysicalGroup[] {
  const unnamed = elements.flatMap(({ type, groups }) => Array.from(groups.keys(), (tag) => ({ dim: type.dim, tag })));
  const groups = new Map([...unnamed, ...named].map((group) => [`${group.dim} ${group.tag}`, group]));
  return [...groups.values()].sort((a, b) => a.dim - b.dim || a.tag - b.tag);
}
