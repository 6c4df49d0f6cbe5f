import jsep from "jsep";
import { LIMITS } from "../limits.ts";
import { quote } from "../words.ts";

export class ExpressionError extends Error {
  override readonly name = "ExpressionError";
}

export type Syntax =
  | { type: "Literal"; value: unknown; raw: string }
  | { type: "Identifier"; name: string }
  | { type: "Group"; inner: Syntax }
  | { type: "UnaryExpression"; operator: string; argument: Syntax }
  | { type: "BinaryExpression"; operator: string; left: Syntax; right: Syntax }
  | { type: "ConditionalExpression"; test: Syntax; consequent: Syntax; alternate: Syntax }
  | { type: "CallExpression"; callee: Syntax; arguments: Syntax[] }
  | { type: "Compound" | "SequenceExpression" | "MemberExpression" | "ThisExpression" };

/** The part of jsep's parser class that is extended here. Its typings leave the class out. */
interface JsepParser {
  index: number;
  readonly char: string;
  parse(): Syntax;
  gobbleSpaces(): void;
  gobbleExpression(): Syntax | false;
  gobbleToken(): Syntax | false;
  gobbleGroup(): Syntax | false;
  gobbleArguments(closer: number): Syntax[];
  throwError(message: string): never;
}

const { Jsep } = jsep as unknown as { Jsep: new (source: string) => JsepParser };

/** A subclass rather than jsep's settings, which are global and would change it for the program that hosts us. */
class Parser extends Jsep {
  /** How many commas the calls' arguments need between them. */
  separators = 0;
  private depth = 0;

  override gobbleExpression(): Syntax | false {
    return this.nested(() => super.gobbleExpression());
  }

  /** A power is read as one token, so it binds tighter than a sign: -x^2 is -(x^2). */
  override gobbleToken(): Syntax | false {
    this.gobbleSpaces();
    const signed = /[-+!]/.test(this.char);
    const left = signed ? this.nested(() => super.gobbleToken()) : super.gobbleToken();
    this.gobbleSpaces();
    if (!left || this.char !== "^") return left;
    this.index++;
    const right = this.nested(() => this.gobbleToken());
    return right ? { type: "BinaryExpression", operator: "^", left, right } : this.throwError("Expected an exponent");
  }

  override gobbleGroup(): Syntax {
    const inner = super.gobbleGroup();
    return inner ? { type: "Group", inner } : this.throwError("Empty brackets");
  }

  override gobbleArguments(closer: number): Syntax[] {
    const list = super.gobbleArguments(closer);
    this.separators += Math.max(0, list.length - 1);
    return list;
  }

  override throwError(message: string): never {
    const hint = /^(Expected \)|Unclosed \()/.test(message)
      ? ". Inside { } or [ ], an expression with a comma needs quotes"
      : "";
    const cause = message.startsWith("Variable names") ? "a * is missing after the number" : message.toLowerCase();
    throw new ExpressionError(`${cause} at character ${this.index + 1}${hint}`);
  }

  private nested(read: () => Syntax | false): Syntax | false {
    if (++this.depth > LIMITS.expressionNesting) {
      throw new ExpressionError(`it is nested more than ${LIMITS.expressionNesting} deep`);
    }
    const node = read();
    this.depth--;
    return node;
  }
}

export const DECIMAL_COMMA = "write decimals with a point, as in 1.5, and no separator between thousands";

/** Spaces and signs as they come from a word processor or a PDF. */
function plainText(source: string): string {
  return source
    .replace(/\s/g, " ")
    .replace(/[\u2013\u2212]/g, "-")
    .replaceAll("?.", "? .");
}

export function parseExpression(source: string): Syntax {
  if (source.length > LIMITS.expressionLength) {
    throw new ExpressionError(`it is longer than ${LIMITS.expressionLength} characters; split it into parameters`);
  }
  const text = plainText(source);
  if (text.trim() === "") throw new ExpressionError("it is empty");
  const stray = /[^\p{L}\p{Nd}_ .,()+\-*/^<>=!&|?:]/u.exec(text);
  if (stray) throw new ExpressionError(`${quote(stray[0])} at character ${stray.index + 1} has no meaning here`);
  const parser = new Parser(text);
  const syntax = parser.parse();
  // jsep skips commas outside calls, and lets a space stand for one inside them.
  const commas = text.split(",").length - 1;
  if (commas < parser.separators) throw new ExpressionError("a comma or an operator is missing between arguments");
  if (commas > parser.separators)
    throw new ExpressionError(/\d,\d/.test(text) ? DECIMAL_COMMA : "it has a stray comma");
  return syntax;
}
