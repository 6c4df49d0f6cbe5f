import { FormatError } from "../errors.ts";
import { Arrays } from "./script/arrays.ts";
import { cellText, type GridSize, product } from "./script/box.ts";
import { fail } from "./script/scanner.ts";
import { readScript, type Script } from "./script/script.ts";
import { MOST_VALUES, sizeOf } from "./script/size.ts";
import { failCount, hasTightComma, readValues } from "./script/values.ts";

/** What `readGrdecl` checks the file against, and how it names it. */
export interface GrdeclOptions {
  /** How many values there must be. */
  readonly count?: number;
  /** The grid that the values must fill. It implies `count`, and must agree with any SPECGRID or DIMENS in the file. */
  readonly grid?: GridSize;
  readonly fileName?: string;
}

/** The size of a grid that is known only by the values of one array. */
function rowOf(script: Script, name: string, count: number | undefined, stated?: GridSize): GridSize {
  const boxed = script.steps.find(({ target, box }) => target === name && box)?.box;
  if (boxed) fail(boxed, `${boxed.keyword} needs the size of the grid, by DIMENS or SPECGRID`);
  const place = script.steps.findLast(({ target, change }) => target === name && !change)?.place;
  if (count === undefined && !place && script.keywords.has(name)) {
    throw new FormatError(script.fileName, `${name} needs the size of the grid, by DIMENS or SPECGRID`);
  }
  if (!place) return [count ?? 1, 1, 1];
  const total = count ?? readValues(place, new Float64Array(0));
  if (stated && total === product(stated)) return stated;
  if (total === 0) fail(place, `${name} has no values`);
  if (total > MOST_VALUES) fail(place, `${name} has ${total} values; the limit is ${MOST_VALUES}`);
  if (count === undefined && hasTightComma(place)) failCount(place, total, "nothing says how many it should have");
  return [total, 1, 1];
}

/**
 * Reads one grid property, such as PERMX, from the text of an Eclipse GRDECL file, in the file's order and units, with
 * edits such as MULTIPLY, COPY and BOX applied. An INCLUDE that could change it is refused; `readDeck` follows those.
 * @throws {FormatError} for any fault in the file.
 */
export function readGrdecl(text: string, keyword: string, options: GrdeclOptions = {}): Float64Array {
  const { fileName = "GRDECL", grid, count } = options;
  const name = keyword.trim().toUpperCase();
  const reading = readScript({ fileName, text });
  let next = reading.next();
  while (!next.done) next = reading.next("INCLUDE is not followed");
  const script = next.value;
  const stated = sizeOf(script, grid);
  const size = stated && (count ?? product(stated)) === product(stated) ? stated : undefined;
  // Without a `grid`, an array need not have a value for each cell: ZCORN has eight.
  const isPlain = !grid && script.steps.every(({ target, box, change }) => target !== name || !(box || change));
  const arrays = new Arrays(script, (!isPlain && size) || rowOf(script, name, count, size), Number.POSITIVE_INFINITY);
  const values = arrays.need(name);
  const bare = values.findIndex((value) => !Number.isFinite(value));
  if (bare >= 0) throw new FormatError(fileName, `${name} has no value in the cell ${cellText(bare, arrays.size)}`);
  return values;
}
