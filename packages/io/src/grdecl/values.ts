import { quote } from "../errors.ts";
import type { Deck } from "./deck.ts";

const MOST_VALUES = 100_000_000;
const ITEM = /^(?:(\d+)\*)?([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ed]([+-]?\d+))?$/i;

/** Reads the values of `keyword` up to the slash. They stay as runs until their count is known to be right. */
export function readValues(deck: Deck, keyword: string, count: number | undefined): Float64Array {
  const { line } = deck;
  const runValues: number[] = [];
  const runLengths: number[] = [];
  let total = 0;
  for (let item = deck.nextItem(keyword, line); item !== undefined; item = deck.nextItem(keyword, line)) {
    const [, repeat = "1", digits, exponent] = ITEM.exec(item) ?? deck.fail(whyNoValue(item, keyword), deck.line);
    const value = Number(exponent === undefined ? digits : `${digits}e${exponent}`);
    if (!Number.isFinite(value)) deck.fail(`${quote(item)} in ${keyword} is too large a number`, deck.line);
    if (Number(repeat) === 0) deck.fail(`${quote(item)} in ${keyword} repeats a value zero times`, deck.line);
    total += Number(repeat);
    if (total > MOST_VALUES) continue;
    runValues.push(value);
    runLengths.push(Number(repeat));
  }
  if (count !== undefined && total !== count) {
    deck.fail(`${keyword} has ${total} values, but the grid has ${count} cells`, line);
  }
  if (total === 0) deck.fail(`${keyword} has no values`, line);
  if (total > MOST_VALUES) deck.fail(`${keyword} has ${total} values; the limit is ${MOST_VALUES}`, line);
  const values = new Float64Array(total);
  for (let run = 0, next = 0; run < runValues.length; run++) {
    for (let left = runLengths[run]; left > 0; left--) values[next++] = runValues[run];
  }
  return values;
}

function whyNoValue(item: string, keyword: string): string {
  const subject = `${quote(item)} in ${keyword}`;
  if (/^\d*\*$/.test(item)) return `${subject} asks for default values, and a grid property has none`;
  if (item.includes(",")) return `${subject} has a comma; write decimals with a point, and put spaces between values`;
  if (/^[a-z]\w*$/i.test(item) && !/^(nan|inf|infinity)$/i.test(item)) {
    return `${subject} is not a number; if it is the next keyword, ${keyword} lacks its closing "/"`;
  }
  return `${subject} is not a number`;
}
