import { cellwise } from "@dualpore/fem";
import type { Mesh } from "@dualpore/mesh";
import type { Varying } from "@dualpore/porous";
import { type Bindings, bindExpression, pointFunction } from "../expression/evaluate.ts";
import { Expression, Graph, type Lookup } from "../expression/graph.ts";
import { type CasePath, pathText } from "../input/issues.ts";
import type { GridProperty, ScalarSpec, TensorSpec } from "../input/values.ts";
import type { Checker } from "./checker.ts";
import { expressionOf, Field, fieldsIn, STAND_IN, valuesOf } from "./fields.ts";
import { type Grids, isGridProperty } from "./grids.ts";
import { piecewise, type Value } from "./piecewise.ts";
import { assignCells, type Reach } from "./regions.ts";

type Tensor = Value | Value[][];

const EVERYWHERE: Reach = (): boolean => true;

/** The far tail of a storm falls below this on its way to zero, and the solvers' sums of squares would then underflow. */
const TINY = 1e-100;

/** An expression of t as the solvers are to read it: zero where it is tiny. */
export function flushed(expression: Expression): Expression {
  const { graph, variables } = expression;
  if (!variables.includes("t")) return expression;
  const isTiny = graph.apply("<", graph.apply("abs", expression), graph.constant(TINY));
  return graph.apply("choose", isTiny, graph.constant(0), expression);
}

/** One value, a value for each cell or a function of x and y, as a part of an expression. */
function nodeOf(value: number | Float64Array | Lookup, graph: Graph): Expression {
  if (typeof value === "number") return graph.constant(value);
  if (value instanceof Float64Array)
    return graph.apply({ at: (cell: number): number => value[cell] }, graph.variable("cell"));
  return graph.apply(value, graph.variable("x"), graph.variable("y"));
}

/** The conditions under a section's `boundary`, with each of their values bound. */
export function bindConditions<Condition>(
  section: CasePath,
  given: Record<string, Record<string, Expression>> | undefined,
  bind: (value: Expression, path: CasePath) => unknown,
): Record<string, Condition> {
  const bound = Object.entries(given ?? {}).map(([name, values]) => {
    const entries = Object.entries(values).map(([key, value]) => [
      key,
      bind(value, [...section, "boundary", name, key]),
    ]);
    return [name, Object.fromEntries(entries)];
  });
  return Object.fromEntries(bound);
}

/** Turns a case's coefficients into those of the forms, on one mesh. */
export class CoefficientBinder {
  /** Whether anything that it has bound depends on t or c. */
  varies = false;
  usesSolute = false;
  /** What it has bound that depends on t. */
  readonly timed: Expression[] = [];
  /** Such data of a solute, which steps must follow too, though the flow does not read them. */
  readonly ofSolute: Expression[] = [];

  /** `inCells` reduces what is constant in each cell to one value for each. It does not suit boundary values. */
  constructor(
    private readonly mesh: Mesh,
    private readonly grids: Grids,
    private readonly checker: Checker,
    private readonly bindings: Bindings = {},
    private readonly inCells = false,
  ) {}

  /** A value that is read along a `line` or a boundary takes its attributes from that. */
  scalar(spec: ScalarSpec, path: CasePath, reach = EVERYWHERE, line?: string): Value {
    return this.tensor(spec, path, reach, line) as Value;
  }

  /** An expression of the time alone. */
  varying(spec: Expression): Varying {
    if (spec.constant !== undefined) return spec.constant;
    this.varies = true;
    this.timed.push(spec);
    const read = flushed(spec);
    return () => pointFunction(read, this.bindings.time)(0, 0, 0);
  }

  vector(specs: readonly ScalarSpec[], path: CasePath, reach = EVERYWHERE): Value[] {
    const { dim } = this.mesh;
    if (!this.checker.fits(specs, dim, path)) return new Array(dim).fill(STAND_IN);
    return specs.map((spec, axis) => this.scalar(spec, [...path, axis], reach));
  }

  tensor(spec: TensorSpec, path: CasePath, reach = EVERYWHERE, line?: string): Tensor {
    const { mesh, checker } = this;
    if (spec instanceof Expression) return this.fromExpression(spec, path, reach, line);
    if (Array.isArray(spec)) {
      if (mesh.dim === 2 && spec.length === 3 && !spec.some(Array.isArray)) {
        const advice = "a map has [along x, along y], and a section [level, upright]";
        if (!checker.isMap) return checker.fail(path, `has three values, but ${advice}`) ?? STAND_IN;
        checker.warn([`The third value of ${pathText(path)} has no effect: ${advice}.`]);
        return this.tensor(spec.slice(0, 2) as TensorSpec, path, reach, line);
      }
      if (spec.length === mesh.dim) {
        return spec.map((row, i) =>
          Array.isArray(row)
            ? this.vector(row, [...path, i], reach)
            : spec.map((_, j) => (i === j ? this.scalar(row, [...path, i], reach) : 0)),
        );
      }
      return (
        checker.fail(path, `must be ${mesh.dim} × ${mesh.dim}, or a diagonal of ${mesh.dim}, on a ${mesh.dim}D mesh`) ??
        STAND_IN
      );
    }
    if ("regions" in spec) return this.byRegion(spec.regions, [...path, "regions"], reach, line);
    if (isGridProperty(spec)) return this.fromGrid(spec, path);
    return this.fromExpression(expressionOf(spec, path, new Graph(), checker.rasters), path, reach, line);
  }

  private fromExpression(spec: Expression, path: CasePath, reach: Reach, line?: string): Value {
    const { mesh, checker } = this;
    const fields = fieldsIn(spec);
    for (const field of fields) {
      if (!("regions" in field.spec)) continue;
      const pieces = Object.entries(field.spec.regions).map(([name, piece]) => [
        name,
        spec.substituted(({ operation }) => (operation === field ? piece : undefined)),
      ]);
      return this.byRegion(Object.fromEntries(pieces), [...field.path, "regions"], reach, line) as Value;
    }
    const values = fields.map((field) =>
      isGridProperty(field.spec)
        ? (this.fromGrid(field.spec, field.path) as Float64Array | number)
        : (valuesOf(field, mesh, checker, reach, line) ?? STAND_IN),
    );
    const [first] = values;
    if (spec.operation instanceof Field && (typeof first === "number" || first instanceof Float64Array)) return first;
    if (!checker.inSpace(spec, mesh.dim, path)) return STAND_IN;
    const varies = spec.variables.some((name) => name === "t" || name === "c");
    this.varies ||= varies;
    if (spec.variables.includes("t")) this.timed.push(spec);
    this.usesSolute ||= spec.variables.includes("c");
    const placed = spec.substituted(({ operation, graph }) =>
      operation instanceof Field ? nodeOf(values[fields.indexOf(operation)], graph) : undefined,
    );
    const value = bindExpression(flushed(placed), this.bindings);
    return this.inCells && !varies && !spec.variables.includes("random") ? cellwise(mesh, value) : value;
  }

  private fromGrid(property: GridProperty, path: CasePath): Tensor {
    const { grid, scale = 1 } = property;
    const { bulk = this.mesh, facets = [] } = this.mesh.thin ?? {};
    const found = this.checker.attempt([...path, grid ? "grid" : "grdecl"], () => this.grids.get(property)?.(bulk));
    if (!found) return STAND_IN;
    this.checker.warn(found.warnings);
    // A thin cell has the value of the cell on its plus side.
    const hostOf = (cell: number): number =>
      cell < bulk.cellCount ? cell : bulk.interior.plus.cells[facets[cell - bulk.cellCount]];
    const scaled = (values: Float64Array | 0): Value =>
      values === 0 ? 0 : new Float64Array(this.mesh.cellCount).map((_, cell) => values[hostOf(cell)] * scale);
    return Array.isArray(found.values) ? found.values.map((row) => row.map(scaled)) : scaled(found.values);
  }

  private byRegion(regions: Record<string, TensorSpec>, path: CasePath, reach: Reach, line?: string): Tensor {
    const pieceOfCell = assignCells(regions, path, reach, this.mesh, this.checker);
    const pieces = Object.entries(regions).map(([name, spec], piece) =>
      this.tensor(spec, [...path, name], (cell) => pieceOfCell[cell] === piece, line),
    );
    if (!pieces.some(Array.isArray)) return piecewise(pieceOfCell, pieces as Value[]);
    const entry = (i: number, j: number): Value =>
      piecewise(
        pieceOfCell,
        pieces.map((piece) => (Array.isArray(piece) ? piece[i][j] : i === j ? piece : 0)),
      );
    const axes = [0, 1, 2].slice(0, this.mesh.dim);
    return axes.map((i) => axes.map((j) => entry(i, j)));
  }
}
