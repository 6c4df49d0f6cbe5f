import { quote } from "../../errors.ts";
import { EDITS, type Step, stepOf } from "./edits.ts";
import { fail, type Items, MOST_ITEMS, nameAt, type Place, parseNumber, Scanner, type Source } from "./scanner.ts";

/** A file that was not read, and so may have done anything. */
export interface Gap {
  readonly place: Place;
  readonly reason: string;
  /** How many steps come before it. */
  readonly after: number;
  /** Whether it is in the sections that describe the grid. */
  readonly early: boolean;
}

/** All that a deck says, in order, before any of it is applied. */
export interface Script {
  readonly fileName: string;
  readonly steps: Step[];
  readonly gaps: Gap[];
  /** The last use of each keyword, with the items of those in `RECORDS`. An array that is only edited counts too. */
  readonly keywords: Map<string, Items>;
  /** The arrays that the sections on the grid set. Later sections cannot change them. */
  readonly early: Set<string>;
  /** The records of FAULTS, and those of MULTFLT. */
  readonly faults: Items[];
  readonly faultMultipliers: (Items & { readonly inEdit: boolean })[];
}

/** Asks for a file by its path, and is given it or the reason that it cannot be had. */
export type Reading<Result> = Generator<string, Result, Source | string>;

const words = (list: string): Set<string> => new Set(list.split(" "));

/** Keywords with one record. Report requests list the names of arrays, which must not be taken for the arrays. */
const RECORDS = words(
  "DIMENS SPECGRID GRIDUNIT FILEUNIT MAPAXES GRIDOPTS PINCH SIGMA " +
    "RPTGRID RPTGRIDL RPTINIT RPTPROPS RPTREGS RPTRST RPTSCHED RPTSOL",
);
/** Keywords whose records start with a name of the user's. */
const LISTS = words("PATHS FAULTS MULTFLT");
const LOCAL_GRIDS = words("CARFIN RADFIN RADFIN4 REFINE");
const LATE_SECTIONS = words("PROPS REGIONS SOLUTION");
const SECTIONS = words("RUNSPEC GRID EDIT PROPS REGIONS SOLUTION");
const ENDS = words("END SUMMARY SCHEDULE");
/** Keywords with no data that are also words, with which a line of stray text may start. */
const FLAGS = new Set([...SECTIONS, ...ENDS, ...words("FIELD METRIC LAB RADIAL SKIP")]);
const STRUCTURE = new Set([...EDITS, ...FLAGS, ...RECORDS, ...words("INCLUDE BOX ENDBOX DUALPORO DUALPERM")]);
const MOST_INCLUDES = 2000;

class ScriptReader {
  readonly script: Script;
  private readonly aliases = new Map<string, string>();
  private readonly open: string[] = [];
  private includes = 0;
  private box?: Items;
  private early = true;
  private local = false;
  private ended = false;

  constructor(fileName: string) {
    this.script = {
      fileName,
      steps: [],
      gaps: [],
      keywords: new Map(),
      early: new Set(),
      faults: [],
      faultMultipliers: [],
    };
  }

  *read(source: Source): Reading<void> {
    const scanner = new Scanner(source);
    this.open.push(source.fileName);
    for (let place = scanner.nextKeyword(); place && !this.ended; place = scanner.nextKeyword()) {
      const { keyword } = place;
      if (keyword === "ENDINC") break;
      if (FLAGS.has(keyword) && !source.text.startsWith(keyword, place.at) && /\w/.test(scanner.peekLine())) continue;
      if (keyword === "INCLUDE" && /\s/.test(scanner.peekLine())) scanner.skipRemark();
      if (keyword === "INCLUDE") yield* this.include({ ...scanner.record(place, true), at: place.at });
      else if (keyword === "IMPORT")
        this.addGap({ ...scanner.record(place, true), at: place.at }, "IMPORT's binary file is not read");
      else if (keyword === "TITLE") skipTitle(scanner);
      else if (keyword === "SKIP" || keyword === "SKIP100") skipToEndSkip(scanner);
      else this.take(place, scanner);
    }
    this.open.pop();
  }

  private take(place: Place, scanner: Scanner): void {
    const { keyword } = place;
    if (STRUCTURE.has(keyword) || LISTS.has(keyword)) scanner.skipRemark();
    const hasRecord = (RECORDS.has(keyword) && !isKeywordNext(scanner)) || keyword === "BOX";
    const record = hasRecord ? scanner.record(place) : { ...place, items: [] };
    const list = EDITS.has(keyword) || LISTS.has(keyword) ? readList(scanner, place) : [];
    if (keyword === "ENDFIN" || SECTIONS.has(keyword)) [this.local, this.box] = [false, undefined];
    this.ended = ENDS.has(keyword);
    if (this.local) return;
    this.script.keywords.set(keyword, { ...record, at: place.at });
    if (LOCAL_GRIDS.has(keyword)) this.local = true;
    else if (LATE_SECTIONS.has(keyword)) this.early = false;
    else if (keyword === "BOX") this.box = record;
    else if (keyword === "ENDBOX") this.box = undefined;
    else if (keyword === "PATHS") for (const { items } of list) this.aliases.set(items[0] ?? "", items[1] ?? "");
    else if (keyword === "FAULTS") for (const each of list) this.script.faults.push(each);
    else if (keyword === "MULTFLT")
      for (const each of list) this.script.faultMultipliers.push({ ...each, inEdit: this.script.keywords.has("EDIT") });
    else if (EDITS.has(keyword)) this.addEdits(list);
    else if (!STRUCTURE.has(keyword)) this.add({ place, target: keyword, box: this.box, replaces: true });
  }

  private add(step: Step): void {
    const { steps, keywords, early } = this.script;
    steps.push(step);
    if (!keywords.has(step.target)) keywords.set(step.target, { ...step.place, items: [] });
    if (this.early) early.add(step.target);
  }

  private addEdits(records: readonly Items[]): void {
    const multiplierRegions = parseNumber(this.script.keywords.get("GRIDOPTS")?.items[1] ?? "0");
    // A record with no box has that of the record before it.
    let { box } = this;
    for (const record of records) {
      const step = stepOf(record, box, multiplierRegions > 0 ? "MULTNUM" : "FLUXNUM");
      if (!/^[A-Z][\w+-]*$/.test(step.target)) {
        fail(record, `${record.keyword} needs the name of an array, not ${quote(step.target)}`);
      }
      this.add(step);
      box = step.box;
    }
  }

  private addGap(place: Place, reason: string): void {
    this.script.gaps.push({ place, reason, after: this.script.steps.length, early: this.early });
  }

  private *include(record: Items): Reading<void> {
    const name = record.items[0] || fail(record, "INCLUDE names no file");
    if (record.items.length > 1) fail(record, `INCLUDE takes one file and then "/"; a name with spaces needs quotes`);
    const written = name.replace(/\$(\w+)/g, (all, alias) => this.aliases.get(alias) ?? all).replaceAll("\\", "/");
    // However deep the INCLUDE, its path starts from the folder of the first file.
    const folder = /^([a-z]:)?\//i.test(written) ? "" : this.script.fileName.replace(/[^/\\]*$/, "");
    const path = folder + written.replace(/^(\.\/)+/, "");
    if (this.open.includes(path)) fail(record, `${quote(path)} includes itself`);
    if (++this.includes > MOST_INCLUDES) fail(record, `the deck includes more than ${MOST_INCLUDES} files`);
    const source = yield path;
    if (typeof source === "string") this.addGap(record, source);
    else yield* this.read(source);
  }
}

/** The records up to an empty one. */
function readList(scanner: Scanner, place: Place): Items[] {
  const list: Items[] = [];
  for (;;) {
    const record = scanner.record(place, place.keyword === "PATHS");
    if (record.items.length === 0) return list;
    const first = nameAt(record, 0);
    const isKeyword = STRUCTURE.has(first) && new Scanner(record.source, record.at).peekLine().toUpperCase() === first;
    if (isKeyword || record.items.length > MOST_ITEMS) {
      fail(record, `${place.keyword} runs on into ${quote(first)}; its list must end with a "/" on a line of its own`);
    }
    list.push(record);
  }
}

/** Whether the last keyword was left without its data. */
function isKeywordNext(scanner: Scanner): boolean {
  const ahead = scanner.copy();
  const word = ahead.word() ?? "";
  return STRUCTURE.has(word) && !ahead.restOfLine();
}

function skipTitle(scanner: Scanner): void {
  if (scanner.restOfLine() || isKeywordNext(scanner)) return;
  scanner.word();
  scanner.restOfLine();
}

function skipToEndSkip(scanner: Scanner): void {
  let place = scanner.nextKeyword();
  while (place && place.keyword !== "ENDSKIP") place = scanner.nextKeyword();
}

/** Reads a deck as far as its SUMMARY or SCHEDULE, with the files that it includes. */
export function* readScript(source: Source): Reading<Script> {
  const reader = new ScriptReader(source.fileName);
  yield* reader.read(source);
  return reader.script;
}
