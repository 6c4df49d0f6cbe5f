import * as z from "zod/mini";
import { AXES, type Expression, type Variable } from "../expression/graph.ts";
import { BrokenParameter, Scope } from "../expression/scope.ts";
import { ExpressionError } from "../expression/syntax.ts";
import { LIMITS } from "../limits.ts";
import { quote } from "../words.ts";

/** A number, or the text of an expression. */
export type Formula = number | string;

/** Some keys of a case, each with its schema. */
export type Keys = Readonly<Record<string, z.ZodMiniType>>;

/** The values of those keys in a valid case, with their expressions compiled. */
export type SpecOf<Some extends Keys> = z.output<z.ZodMiniObject<Some>>;

/** The values that a number may take. */
export interface Range {
  readonly words: string;
  holds(value: number): boolean;
}

export const POSITIVE: Range = { words: "positive", holds: (value) => value > 0 };
export const NOT_NEGATIVE: Range = { words: "zero or more", holds: (value) => value >= 0 };

export function wholeNumbers(least: number, most: number): Range {
  return {
    words: `a whole number from ${least} to ${most}`,
    holds: (value) => Number.isInteger(value) && value >= least && value <= most,
  };
}

export const SPACE_AND_TIME: readonly Variable[] = [...AXES, "t"];

// zod hands a transform no context, so the case being validated lends its scope through this variable.
let scope = new Scope();

export function withScope<Result>(parameters: Scope, validate: () => Result): Result {
  const outer = scope;
  scope = parameters;
  try {
    return validate();
  } finally {
    scope = outer;
  }
}

/** The message for a faulty expression; empty if it only inherits a parameter's fault. */
export function expressionMessage(error: unknown, source: unknown): string {
  if (!(error instanceof ExpressionError)) throw error;
  if (error instanceof BrokenParameter) return "";
  return typeof source === "string" ? `in ${quote(source)}: ${error.message}` : error.message;
}

/** Adds the text that editors show for a key. */
export function about<Schema extends z.ZodMiniType>(description: string, schema: Schema): Schema {
  return schema.check(z.describe(description));
}

export function optional<Schema extends z.ZodMiniType>(description: string, schema: Schema): z.ZodMiniOptional<Schema> {
  return about(description, z.optional(schema));
}

/** Values by a name of the user's. */
export function named<Schema extends z.ZodMiniType>(schema: Schema): z.ZodMiniRecord<z.ZodMiniString<string>, Schema> {
  return z.record(z.string(), schema);
}

export const formula = z.union([z.number(), z.string()], "a number or an expression");

function compiled<Value>(
  allowed: readonly Variable[],
  range: Range | undefined,
  keep: (expression: Expression) => Value,
): z.ZodMiniType<Value, Formula> {
  const compile = (source: Formula, payload: z.core.ParsePayload): Value => {
    let message: string;
    try {
      const result = scope.compile(source, scope.hasSolute ? allowed : allowed.filter((name) => name !== "c"));
      if (result.constant === undefined || !range || range.holds(result.constant)) return keep(result);
      message = `must be ${range.words}, not ${result.constant}`;
    } catch (error) {
      message = expressionMessage(error, source);
    }
    payload.issues.push({ code: "custom", input: source, params: { message } });
    return z.NEVER;
  };
  return z.pipe(formula, z.transform(compile));
}

/** An expression of the `allowed` variables. If it is constant, it must be in `range`. */
export function expression(allowed: readonly Variable[], range?: Range): z.ZodMiniType<Expression, Formula> {
  return compiled(allowed, range, (result) => result);
}

/** A number, which may be written as an expression of parameters. */
export function constant(range?: Range): z.ZodMiniType<number, Formula> {
  return compiled([], range, (result) => result.constant as number);
}

export const point = z.array(constant());

/** A number, or a list of up to `most`, as a list. */
export function oneOrMore(
  each: z.ZodMiniType<number, Formula>,
  most: number,
): z.ZodMiniType<number[], Formula | Formula[]> {
  const list = z
    .array(each)
    .check(z.minLength(1, "must not be empty"), z.maxLength(most, `may have at most ${most} values`));
  return z.pipe(
    z.union([each, list], "a number or a list of numbers"),
    z.transform((given) => [given].flat()),
  );
}

export const filePath = z.pipe(
  z.string().check(
    z.minLength(1, "must name a file"),
    z.refine((path) => !/\p{Cc}/u.test(path), {
      error: "a backslash in double quotes is an escape; write the path with / or in single quotes",
    }),
  ),
  z.transform((path) => path.replaceAll("\\", "/")),
);

const gridProperty = z.strictObject({
  grdecl: about("An Eclipse deck or GRDECL file.", filePath),
  keyword: optional(
    "The array to read, such as PORO. Default: the deck's permeability in m², or its transfer.",
    z.string(),
  ),
  grid: optional(
    "The grid's cells along x, y and z. Default: those of DIMENS or SPECGRID, or else of the mesh's deck.",
    z.array(constant(wholeNumbers(1, LIMITS.gridCells))).check(z.length(3, "must be [nx, ny, nz]")),
  ),
  scale: optional("Multiplies each value: 9.869233e-16 turns a keyword's millidarcy into m². Default: 1.", constant()),
  axes: optional(
    "Whether PERMX, PERMY and PERMZ lie along the axes or, as in Eclipse, along each cell's i, j and k. Default: xyz.",
    z.enum(["xyz", "grid"]),
  ),
});

export const rasterProperty = z.strictObject({
  raster: about("A GeoTIFF or an ESRI ASCII grid.", filePath),
  between: optional(
    "Whether to interpolate between the grid's cells. Default: step, or linear for a layer's surface.",
    z.enum(["step", "linear"]),
  ),
  scale: optional("Multiplies each value. Default: 1.", constant()),
});

const attributeProperty = z.strictObject({
  attribute: about("A property that the GIS layer gives each zone or line. z is a line's own height.", z.string()),
  scale: optional("Multiplies each value. Default: 1.", constant()),
});

export type RasterProperty = z.output<typeof rasterProperty>;
export type GridProperty = z.output<typeof gridProperty>;
export type AttributeProperty = z.output<typeof attributeProperty>;
/** A coefficient that a file gives. */
export type Property = GridProperty | RasterProperty | AttributeProperty;
export const PROPERTIES = [gridProperty, rasterProperty, attributeProperty] as const;
type GridInput = z.input<(typeof PROPERTIES)[number]>;

export type ScalarSpec = Expression | Property | { regions: Record<string, ScalarSpec> };
export type TensorSpec =
  Expression | Property | (ScalarSpec | ScalarSpec[])[] | { regions: Record<string, TensorSpec> };
/** A coefficient as a case gives it. */
export type ScalarInput = Formula | GridInput | { regions: Record<string, ScalarInput> };
/** A permeability as a case gives it. */
export type TensorInput =
  Formula | GridInput | (ScalarInput | ScalarInput[])[] | { regions: Record<string, TensorInput> };

const REGIONS = "A value for each region of the mesh. `rest` is every cell of no region named here.";
const FORMS = "a number, an expression, { regions: … }, { raster: … }, { attribute: … }";

export function regionsOf<Output, Input>(
  each: () => z.ZodMiniType<Output, Input>,
): z.ZodMiniType<{ regions: Record<string, Output> }, { regions: Record<string, Input> }> {
  return z.strictObject({ regions: about(REGIONS, named(z.lazy(each))) });
}

export function coefficient(allowed: readonly Variable[], range?: Range): z.ZodMiniType<ScalarSpec, ScalarInput> {
  const byRegion = regionsOf(() => self);
  const self: z.ZodMiniType<ScalarSpec, ScalarInput> = z.union(
    [expression([...allowed, "cell"], range), byRegion, ...PROPERTIES],
    `${FORMS} or { grdecl: … }`,
  );
  return self;
}

export function tensorCoefficient(allowed: readonly Variable[]): z.ZodMiniType<TensorSpec, TensorInput> {
  const row = z.union(
    [z.array(coefficient(allowed)), coefficient(allowed, POSITIVE)],
    "a number, an expression or a row of them",
  );
  const byRegion = regionsOf(() => self);
  const self: z.ZodMiniType<TensorSpec, TensorInput> = z.union(
    [expression([...allowed, "cell"], { ...NOT_NEGATIVE, words: "positive" }), byRegion, ...PROPERTIES, z.array(row)],
    `${FORMS}, { grdecl: … }, the rows of a matrix or its diagonal`,
  );
  return self;
}

/** The key by which one well, observation or leakage stands for many. */
export const each = optional(
  "A table or a layer of points. The entry is repeated for each row, and may use the columns as names.",
  filePath,
);

/** A check that a mapping has exactly one of some keys. */
export function oneOf(...keys: string[]): z.core.$ZodCheck<Record<string, unknown>> {
  return z.refine(
    (value) => keys.filter((key) => value[key] !== undefined).length === 1,
    `give one of "${keys.slice(0, -1).join('", "')}" and "${keys.at(-1)}"`,
  );
}
