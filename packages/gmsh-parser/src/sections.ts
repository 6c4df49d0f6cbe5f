import type { Scanner } from "./scanner.ts";

const DOLLAR = 36;
const LONGEST_NAME = 256;

/** Opens the next `$Section` and returns its name. Like Gmsh, it passes any other lines between sections. */
export function nextSection(scanner: Scanner): string | undefined {
  for (let at = scanner.skipBlanks(); at < scanner.bytes.length; at = scanner.skipBlanks()) {
    scanner.restOfLine();
    if (scanner.bytes[at] === DOLLAR) return scanner.wordAt(at + 1, LONGEST_NAME);
  }
  return undefined;
}

/** Reads the `$End…` line, which must come next. */
export function closeSection(scanner: Scanner, name: string): void {
  const at = scanner.skipBlanks();
  if (!closesAt(scanner, at, name)) scanner.expected(`$End${name}`, at);
  scanner.restOfLine();
}

/** Moves past the `$End…` line of the open section, whatever it holds. */
export function skipSection(scanner: Scanner, name: string): void {
  const { bytes, position } = scanner;
  let at = bytes.indexOf(DOLLAR, position);
  while (at >= 0 && !closesAt(scanner, at, name)) at = bytes.indexOf(DOLLAR, at + 1);
  if (at < 0)
    scanner.fail(
      `the section ${JSON.stringify(`$${name}`)} never ends; the file is cut short or damaged`,
      position - 1,
    );
  scanner.position = at;
  scanner.restOfLine();
}

function closesAt(scanner: Scanner, at: number, name: string): boolean {
  return scanner.wordAt(at, 4) === "$End" && scanner.wordAt(at + 4, LONGEST_NAME) === name;
}

/** Passes a section that repeats the `earlier` one, as Gmsh writes when it appends a view with its mesh. */
export function skipRepeat(scanner: Scanner, name: string, earlier: Uint8Array): void {
  const { bytes, position } = scanner;
  for (let i = 0; i < earlier.length; i++) {
    if (bytes[position + i] !== earlier[i]) {
      scanner.fail(`a second $${name} section differs from the first; save one mesh in a file`, position - 1);
    }
  }
  scanner.position += earlier.length;
}
