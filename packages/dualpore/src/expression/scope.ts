import { LIMITS } from "../limits.ts";
import { quote, suggest } from "../words.ts";
import { AXES, type Expression, Graph, VARIABLES, type Variable } from "./graph.ts";
import type { Operation } from "./kernels.ts";
import { DECIMAL_COMMA, ExpressionError, parseExpression, type Syntax } from "./syntax.ts";

type Of<Type extends Syntax["type"]> = Extract<Syntax, { type: Type }>;

const ONE_ARGUMENT = ["sin", "cos", "tan", "tanh", "exp", "log", "sqrt", "abs", "erf", "erfc"];
const TWO_ARGUMENTS = ["min", "max"];
const FUNCTIONS = [...ONE_ARGUMENT, ...TWO_ARGUMENTS, "random"];
const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];
const BUILT_IN_NAMES = [...AXES, "t", "c", "pi"];
const RESERVED = [...BUILT_IN_NAMES, ...FUNCTIONS, "true", "false", "null", "this"];

const DATE = /(?<![\w.])\d{4}-\d\d?-\d\d?(?:[T ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?(?![\w.])/g;
/** Dates in other spellings, which would pass for divisions or subtractions. */
const OTHER_DATE = /(?<![\w.])(?:\d\d?([-/.])\d\d?\1\d{4}|\d{4}([/.])\d\d?\2\d\d?|(?:19|20)\d\d-\d\d)(?![\w.])/;

/** What a well, an observation or a leakage adds to its own expressions. */
export interface Entry {
  /** The value of a name that is a column of its table. */
  column(name: string): number | undefined;
  /** The expression at its place, and with its own rows of each series. */
  localize(expression: Expression): Expression;
}

/** Thrown for an expression that uses a parameter whose own fault has been reported. */
export class BrokenParameter extends ExpressionError {}

function isComparison(syntax: Syntax): boolean {
  return syntax.type === "BinaryExpression" && COMPARISONS.includes(syntax.operator);
}

function misplaced(variable: Variable): string {
  if (variable === "c")
    return "the concentration c may be used only in the viscosity and the density of a case with transport";
  if (variable === "random") return "random() may be used only in the initial concentration of a case with transport";
  if (variable === "cell")
    return "a parameter that is given by regions, an attribute or a deck, or is a field, may be used only where those may be given";
  if (variable === "owner")
    return 'a series with "by" may be used only in a well, an observation or a leakage, whose name picks its rows';
  return `this value cannot depend on ${variable}`;
}

/** The parameters of one case. It compiles expressions into one graph, so that they share what they have in common. */
export class Scope {
  /** Whether the case has a concentration for `c` to mean. */
  hasSolute = false;
  /** The time of a date, in a case that has a calendar. It is NaN if there is no such date. */
  timeOf?: (date: string) => number;
  readonly graph = new Graph();
  private entry?: Entry;
  private readonly parameters = new Map<string, Expression | undefined>();
  private draws = 0;
  private operations = 0;

  /** `declared` lists all the parameters, so that one used too early is told from an unknown name. */
  constructor(readonly declared: readonly string[] = []) {}

  define(name: string, source: number | string | Expression): void {
    if (RESERVED.includes(name)) throw new ExpressionError(`${quote(name)} is built in; choose another name`);
    if (!/^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(name)) {
      throw new ExpressionError("a parameter's name has only letters, digits and _, and does not start with a digit");
    }
    let value: Expression | undefined;
    try {
      value = typeof source === "object" ? source : this.compile(source, VARIABLES);
    } finally {
      this.parameters.set(name, value);
    }
  }

  /** Each parameter's value, if it is one number. */
  get constants(): Map<string, number | undefined> {
    return new Map(Array.from(this.parameters, ([name, value]) => [name, value?.constant]));
  }

  /** Compiles an entry's expressions. A table repeats them for each row, so they do not add up towards the limit on operations. */
  within<Result>(entry: Entry, compile: () => Result): Result {
    const { operations } = this;
    this.entry = entry;
    try {
      return compile();
    } finally {
      [this.entry, this.operations] = [undefined, operations];
    }
  }

  /** Throws an `ExpressionError` if `source` is malformed or depends on a variable that is not `allowed`. */
  compile(source: number | string, allowed: readonly Variable[]): Expression {
    const general =
      typeof source === "number" ? this.graph.constant(source) : this.lower(parseExpression(this.withTimes(source)));
    const expression = this.entry?.localize(general) ?? general;
    const stray = expression.variables.find((variable) => !allowed.includes(variable));
    if (stray !== undefined) throw new ExpressionError(misplaced(stray));
    if (!Number.isFinite(expression.constant ?? 0)) {
      throw new ExpressionError(`it comes to ${expression.constant}, not a finite number`);
    }
    return expression;
  }

  /** Puts times in the place of dates. */
  private withTimes(source: string): string {
    const text = source.replace(DATE, (date) => {
      const time = this.timeOf?.(date);
      if (time === undefined) throw new ExpressionError("a date needs time.start, and a units.time such as d, h or s");
      if (Number.isNaN(time)) throw new ExpressionError(`${date} is no date; write year-month-day, as in 2024-03-01`);
      return `(${time})`;
    });
    const [other] = (this.timeOf && OTHER_DATE.exec(text)) ?? [];
    if (other) throw new ExpressionError(`write a date as 2024-03-01. If ${other} is arithmetic, put spaces in it`);
    return text;
  }

  private lower(syntax: Syntax): Expression {
    switch (syntax.type) {
      case "Literal":
        if (typeof syntax.value !== "number") throw new ExpressionError(`${syntax.raw} is not a number`);
        return this.graph.constant(syntax.value);
      case "Identifier":
        return this.lookUp(syntax.name);
      case "Group":
        return this.lower(syntax.inner);
      case "UnaryExpression":
        return this.unary(syntax.operator, this.lower(syntax.argument));
      case "BinaryExpression":
        if (isComparison(syntax) && (isComparison(syntax.left) || isComparison(syntax.right))) {
          throw new ExpressionError("comparisons do not chain; write a < x && x < b");
        }
        return this.binary(syntax.operator, this.lower(syntax.left), this.lower(syntax.right));
      case "ConditionalExpression":
        return this.apply(
          "choose",
          this.lower(syntax.test),
          this.lower(syntax.consequent),
          this.lower(syntax.alternate),
        );
      case "CallExpression":
        return this.call(syntax);
      case "Compound":
      case "SequenceExpression":
        throw new ExpressionError("an operator is missing between two values. Numbers take no spaces and no units");
      default:
        throw new ExpressionError("only numbers, variables, parameters, operators and functions are allowed");
    }
  }

  private lookUp(name: string): Expression {
    if (name === "pi") return this.graph.constant(Math.PI);
    const column = this.entry?.column(name);
    if (column !== undefined) return this.graph.constant(column);
    if (BUILT_IN_NAMES.includes(name)) return this.graph.variable(name as Variable);
    const parameter = this.parameters.get(name);
    if (parameter) return parameter;
    if (this.parameters.has(name)) throw new BrokenParameter(`the parameter ${quote(name)} is faulty`);
    if (FUNCTIONS.includes(name)) throw new ExpressionError(`${name} is a function; write ${name}(…)`);
    if (this.declared.includes(name)) {
      throw new ExpressionError(`a parameter may use only those above it, and ${quote(name)} is not`);
    }
    throw new ExpressionError(
      `unknown name ${quote(name)}. ${suggest(name, [...new Set([...this.declared, ...AXES, "t", "pi"])])}`,
    );
  }

  private unary(operator: string, operand: Expression): Expression {
    if (operator === "!") return this.apply("==", operand, this.graph.constant(0));
    return operator === "-" ? this.apply("negate", operand) : operand;
  }

  private binary(operator: string, a: Expression, b: Expression): Expression {
    switch (operator) {
      case "+":
      case "-":
      case "*":
      case "/":
      case "^":
      case "<":
      case "<=":
      case "==":
        return this.apply(operator, a, b);
      case ">":
        return this.apply("<", b, a);
      case ">=":
        return this.apply("<=", b, a);
      case "!=":
        return this.unary("!", this.apply("==", a, b));
      case "&&":
        return this.apply("choose", a, this.truth(b), this.graph.constant(0));
      case "||":
        return this.apply("choose", a, this.graph.constant(1), this.truth(b));
      default:
        throw new ExpressionError(
          operator === "**" ? "write a power with ^, not **" : `there is no operator ${operator}`,
        );
    }
  }

  /** 1 or 0, as a comparison already is. */
  private truth(value: Expression): Expression {
    return COMPARISONS.includes(`${value.operation}`) ? value : this.unary("!", this.unary("!", value));
  }

  private call({ callee, arguments: list }: Of<"CallExpression">): Expression {
    if (callee.type !== "Identifier") throw new ExpressionError("only a function's name may stand before (");
    const { name } = callee;
    if (!FUNCTIONS.includes(name)) {
      throw new ExpressionError(`unknown function ${quote(name)}. ${suggest(name === "ln" ? "log" : name, FUNCTIONS)}`);
    }
    const arity = name === "random" ? 0 : ONE_ARGUMENT.includes(name) ? 1 : 2;
    if (list.length !== arity) {
      const hint = arity > 0 && list.length > arity ? `; ${DECIMAL_COMMA}` : "";
      throw new ExpressionError(`${name} takes ${arity} argument${arity === 1 ? "" : "s"}, not ${list.length}${hint}`);
    }
    if (name === "random") return this.apply("draw", this.graph.variable("random"), this.graph.constant(this.draws++));
    return this.apply(name as Operation, ...list.map((argument) => this.lower(argument)));
  }

  private apply(operation: Operation, ...operands: Expression[]): Expression {
    if (++this.operations > LIMITS.operations) {
      throw new ExpressionError(`the case's expressions have more than ${LIMITS.operations} operations in all`);
    }
    return this.graph.apply(operation, ...operands);
  }
}
