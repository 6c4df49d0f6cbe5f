import { quote } from "../errors.ts";
import { Deck } from "./deck.ts";
import type { GridSize } from "./sample.ts";
import { readValues } from "./values.ts";

/** What `readGrdecl` checks the file against, and how it names it. */
export interface GrdeclOptions {
  /** How many values there must be. */
  readonly count?: number;
  /** The grid that the values must fill. It implies `count`, and must agree with any SPECGRID or DIMENS in the file. */
  readonly grid?: GridSize;
  readonly fileName?: string;
}

/** Keywords whose records each edit the array that they name first, and those that edit the one they name second. */
const EDITS = "ADD ADDREG COPYBOX EQUALREG EQUALS MAXVALUE MINVALUE MULTIPLY MULTIREG OPERATE OPERATER";
const COPIES = "COPY COPYREG";
/** Keywords that confine what follows to a part of the grid, and those that end the confinement. */
const PARTS = "BOX CARFIN RADFIN RADFIN4 REFINE";
const PART_ENDS = "ENDBOX ENDFIN";

const isOneOf = (words: string, word: string): boolean => ` ${words} `.includes(` ${word} `);

interface Place {
  readonly keyword: string;
  readonly line: number;
}

interface Search {
  readonly deck: Deck;
  readonly wanted: string;
  readonly options: GrdeclOptions;
  readonly others: Set<string>;
  found?: { readonly values: Float64Array; readonly line: number };
  /** The open box or local grid. */
  part?: Place;
  /** The first thing that would change the values. Values given in full after it replace its effect. */
  change?: { readonly reason: string; readonly line: number };
}

/**
 * Reads one grid property, such as PERMX, from the text of an Eclipse GRDECL file, in the file's order and units.
 * A file that edits the property with keywords such as MULTIPLY, COPY or BOX is refused, never half read.
 * @throws {FormatError} for any fault in the file.
 */
export function readGrdecl(text: string, keyword: string, options: GrdeclOptions = {}): Float64Array {
  const deck: Deck = new Deck(text, options.fileName ?? "GRDECL");
  const search: Search = { deck, wanted: keyword.trim().toUpperCase(), options, others: new Set() };
  for (let word = deck.nextKeyword(); word !== undefined && word !== "END"; word = deck.nextKeyword()) {
    if (word === search.wanted) readWanted(search);
    else readOther(search, { keyword: word, line: deck.line });
  }
  if (search.change) deck.fail(search.change.reason, search.change.line);
  if (search.found) return search.found.values;
  const others = [...search.others].map(quote).join(", ");
  return deck.fail(
    `no line starts with ${quote(search.wanted)}; ${others ? `the file has ${others}` : "the file has no keywords"}`,
    undefined,
  );
}

function readWanted(search: Search): void {
  const { deck, wanted, part, found, options } = search;
  const { line } = deck;
  if (part) {
    deck.fail(
      `${part.keyword} on line ${part.line} confines ${wanted} to a part of the grid, ${unsupported(wanted)}`,
      line,
    );
  }
  if (found) deck.fail(`${wanted} is given twice, here and on line ${found.line}; keep one`, line);
  const count = options.count ?? options.grid?.reduce((product, cells) => product * cells);
  search.found = { values: readValues(deck, wanted, count), line };
  search.change = undefined;
}

function readOther(search: Search, place: Place): void {
  const { deck, wanted, others } = search;
  const { keyword, line } = place;
  if (others.size < 20) others.add(keyword);
  if (isOneOf(EDITS, keyword)) readEdits(search, place, 0);
  else if (isOneOf(COPIES, keyword)) readEdits(search, place, 1);
  else if (isOneOf(PARTS, keyword)) search.part = place;
  else if (isOneOf(PART_ENDS, keyword)) search.part = undefined;
  else if (isOneOf("SPECGRID DIMENS", keyword)) checkGrid(search, place);
  else if (isOneOf("INCLUDE IMPORT", keyword)) {
    deck.record(keyword, line);
    const reason = `${keyword} is not followed, and its file could set ${wanted}; name the file that holds the values`;
    search.change ??= { reason, line };
  } else if (keyword === "TITLE") deck.nextLine();
  // Report requests list the names of arrays, which must not be taken for the arrays.
  else if (isOneOf("RPTGRID RPTGRIDL RPTINIT RPTPROPS RPTREGS RPTRST RPTSCHED RPTSOL", keyword))
    deck.record(keyword, line);
  else if (isOneOf("SKIP SKIP100", keyword)) skipToEndSkip(deck);
}

function readEdits(search: Search, { keyword, line }: Place, target: number): void {
  const { deck, wanted } = search;
  for (let record = deck.record(keyword, line); record.items.length > 0; record = deck.record(keyword, line)) {
    if (record.items[target] !== wanted) continue;
    search.change ??= { reason: `${keyword} changes ${wanted}, ${unsupported(wanted)}`, line: record.line };
  }
}

function checkGrid({ deck, options }: Search, { keyword, line }: Place): void {
  const size = deck.record(keyword, line).items.map(Number);
  if (!options.grid || size.length < 3 || !size.every(Number.isInteger)) return;
  const [stated, wanted] = [size.join(" × "), options.grid.join(" × ")];
  if (stated !== wanted) deck.fail(`${keyword} gives a grid of ${stated} cells, not ${wanted}`, line);
}

function skipToEndSkip(deck: Deck): void {
  let word = deck.nextKeyword();
  while (word !== undefined && word !== "ENDSKIP") word = deck.nextKeyword();
}

function unsupported(wanted: string): string {
  return `which is not supported; export the final values of ${wanted} for the whole grid`;
}
