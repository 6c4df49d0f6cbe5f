import { quote } from "../../errors.ts";
import { fail, type Items, nameAt, numberAt, type Place } from "./scanner.ts";

/** A cell's new value, from its old one and that of the source. */
type Change = (old: number, source: number) => number;

/** One thing that a deck does to one array. Its numbers are checked only if that array is needed. */
export interface Step {
  readonly place: Place;
  readonly target: string;
  readonly source?: string;
  /** Six items: the first and last i, j and k. Default: the whole grid. */
  readonly box?: Items;
  /** The box in the source, if it is another. */
  readonly from?: Items;
  /** The cells in which an array has the number that is this record's first item. */
  readonly region?: Items & { readonly array: string };
  /** Whether the old values play no part. */
  readonly replaces: boolean;
  /** Missing where the values themselves follow the keyword. */
  readonly change?: () => Change;
}

const WITH_NUMBER: Record<string, (old: number, value: number) => number> = {
  EQUALS: (_, value) => value,
  ADD: (old, value) => old + value,
  MULTIPLY: (old, value) => old * value,
  MINVALUE: Math.max,
  MAXVALUE: Math.min,
};

/** The edits that take a region, and those that do the same in a box. */
const BY_REGION: Record<string, string> = {
  EQUALREG: "EQUALS",
  ADDREG: "ADD",
  MULTIREG: "MULTIPLY",
  COPYREG: "COPY",
  OPERATER: "OPERATE",
};

const REGION_ARRAYS: Record<string, string> = { F: "FLUXNUM", M: "MULTNUM", O: "OPERNUM" };

const OPERATIONS: Record<string, (x: number, a: number, b: number, old: number) => number> = {
  ABS: (x) => Math.abs(x),
  ADDX: (x, a) => x + a,
  COPY: (x) => x,
  INV: (x) => 1 / x,
  LOG10: (x) => Math.log10(x),
  LOGE: (x) => Math.log(x),
  MAXLIM: (x, a) => Math.min(x, a),
  MINLIM: (x, a) => Math.max(x, a),
  MULTA: (x, a, b) => a * x + b,
  MULTIPLY: (x, _a, _b, old) => old * x,
  MULTP: (x, a, b) => a * x ** b,
  MULTX: (x, a) => a * x,
  POLY: (x, a, b, old) => old + a * x ** b,
  SLOG: (x, a, b) => 10 ** (a + b * x),
};

/** The keywords whose records each edit an array. */
export const EDITS = new Set([...Object.keys({ ...WITH_NUMBER, ...BY_REGION }), "COPY", "COPYBOX", "OPERATE"]);

function part(record: Items, start: number, count: number): Items {
  return { ...record, items: record.items.slice(start, start + count) };
}

/** The record's own box, unless all of it is left to default. */
function boxAt(record: Items, start: number, count: number, otherwise: Items | undefined): Items | undefined {
  const box = part(record, start, count);
  return box.items.some((item) => item !== undefined) ? box : otherwise;
}

/** `first` is the place of the operation's name, which its source and two numbers follow. */
function operate(record: Items, first: number): Pick<Step, "source" | "replaces" | "change"> {
  const name = nameAt(record, first);
  const change = (): Change => {
    const operation = OPERATIONS[name] ?? fail(record, `${record.keyword} has no operation ${quote(name)}`);
    const [a, b] = [numberAt(record, first + 2, 0), numberAt(record, first + 3, 0)];
    return (old, source) => operation(source, a, b, old);
  };
  return { source: nameAt(record, first + 1), replaces: name !== "MULTIPLY" && name !== "POLY", change };
}

/** What a record of one of `EDITS` does. It acts on `box` and the regions of `regionArray` unless it names others. */
export function stepOf(record: Items, box: Items | undefined, regionArray: string): Step {
  const { keyword } = record;
  const kind = BY_REGION[keyword] ?? keyword;
  const named = { place: record, target: nameAt(record, 0) };
  const copy = { source: named.target, replaces: true, change: (): Change => (_, source) => source };
  if (keyword === "OPERATE") return { ...named, ...operate(record, 7), box: boxAt(record, 1, 6, box) };
  if (keyword === "OPERATER") {
    return {
      ...named,
      ...operate(record, 2),
      region: { ...part(record, 1, 1), array: nameAt(record, 6) || "OPERNUM" },
    };
  }
  if (keyword === "COPYBOX") return { ...named, ...copy, from: part(record, 1, 6), box: part(record, 7, 6) };
  const array = REGION_ARRAYS[nameAt(record, 3)[0]] ?? (nameAt(record, 3) || regionArray);
  const where = kind === keyword ? { box: boxAt(record, 2, 7, box) } : { region: { ...part(record, 2, 1), array } };
  if (kind === "COPY") return { ...named, ...where, ...copy, target: nameAt(record, 1) };
  const change = (): Change => {
    const value = numberAt(record, 1);
    return (old) => WITH_NUMBER[kind](old, value);
  };
  return { ...named, ...where, replaces: kind === "EQUALS", change };
}
