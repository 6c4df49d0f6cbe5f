import { isPair, isScalar, type Scalar, type YAMLMap, type YAMLSeq } from "yaml";

/** A comma that may be a decimal mark. */
export interface DecimalComma {
  readonly offset: number;
  /** The digits on both sides, with the comma. */
  readonly text: string;
}

function plain(node: unknown): Scalar.Parsed | undefined {
  return isScalar(node) && node.type === "PLAIN" ? (node as Scalar.Parsed) : undefined;
}

/**
 * YAML splits `[0,5, 1]` and `{ pressure: 1,5 }` at every comma; this finds those that may have meant a decimal.
 * A list with no space after any comma, such as `[0,5]`, is taken as it stands: every list of numbers in a case has
 * a fixed length, so a decimal comma in it shows as an entry too many.
 */
export function decimalCommas(collection: YAMLMap | YAMLSeq, source: string): DecimalComma[] {
  if (!collection.flow) return [];
  const found: DecimalComma[] = [];
  let spaced = false;
  for (let i = 1; i < collection.items.length; i++) {
    const [before, after] = [collection.items[i - 1], collection.items[i]];
    const left = plain(isPair(before) ? before.value : before);
    const right = plain(isPair(after) ? (after.value === null ? after.key : undefined) : after);
    if (!left || !right) continue;
    const touching = right.range[0] === left.range[1] + 1;
    spaced ||= !touching || isPair(after);
    const whole = /(?<![\w.]|\d[eE][-+])\d[\d.]*$/.exec(source.slice(left.range[0], left.range[1]).slice(-40))?.[0];
    const fraction = /^\d+(?![\d.])/.exec(source.slice(right.range[0], right.range[1]))?.[0];
    if (touching && whole && fraction && (isPair(after) || !whole.includes("."))) {
      found.push({ offset: left.range[1] - whole.length, text: `${whole},${fraction}` });
    }
  }
  return spaced ? found : [];
}
