import { cellwise } from "@dualpore/fem";
import type { Mesh } from "@dualpore/mesh";
import type { Varying } from "@dualpore/porous";
import { type Bindings, bindExpression, pointFunction } from "../expression/evaluate.ts";
import { AXES, Expression, type Variable } from "../expression/graph.ts";
import type { CasePath } from "../input/issues.ts";
import type { GridProperty, RasterProperty, ScalarSpec, TensorSpec } from "../input/values.ts";
import { quote } from "../words.ts";
import { centreText } from "./cells.ts";
import type { Checker } from "./checker.ts";
import { type Grids, isGridProperty, isRasterProperty, rasterSampler } from "./grids.ts";
import { REST } from "./names.ts";
import { piecewise, type Value } from "./piecewise.ts";
import { missesRaster } from "./sampling.ts";

type Tensor = Value | Value[][];

/** Whether a value has a say in a cell. One inside `regions` has none outside its region. */
type Reach = (cell: number) => boolean;

const EVERYWHERE: Reach = (): boolean => true;

/** Takes the place of a faulty value, so that the search for other faults can go on. */
const STAND_IN = 1;

/** The far tail of a storm falls below this on its way to zero, and the solvers' sums of squares would then underflow. */
const TINY = 1e-100;

/** An expression of t as the solvers are to read it: zero where it is tiny. */
export function flushed(expression: Expression): Expression {
  const { graph, variables } = expression;
  if (!variables.includes("t")) return expression;
  const isTiny = graph.apply("<", graph.apply("abs", expression), graph.constant(TINY));
  return graph.apply("choose", isTiny, graph.constant(0), expression);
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

  /** `inCells` reduces what is constant in each cell to one value for each. It does not suit boundary values. */
  constructor(
    private readonly mesh: Mesh,
    private readonly grids: Grids,
    private readonly checker: Checker,
    private readonly bindings: Bindings = {},
    private readonly inCells = false,
  ) {}

  scalar(spec: ScalarSpec, path: CasePath, reach = EVERYWHERE): Value {
    return this.tensor(spec, path, reach) as Value;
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

  tensor(spec: TensorSpec, path: CasePath, reach = EVERYWHERE): Tensor {
    const { mesh, checker } = this;
    if (spec instanceof Expression) {
      if (!checker.inSpace(spec, mesh.dim, path)) return STAND_IN;
      this.varies ||= spec.variables.some((name) => name === "t" || name === "c");
      if (spec.variables.includes("t")) this.timed.push(spec);
      this.usesSolute ||= spec.variables.includes("c");
      const value = bindExpression(flushed(spec), this.bindings);
      const fixed = spec.variables.every((name) => (AXES as readonly Variable[]).includes(name));
      return this.inCells && fixed ? cellwise(mesh, value) : value;
    }
    if (Array.isArray(spec)) {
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
    if (isRasterProperty(spec)) return this.fromRaster(spec, path, reach);
    return isGridProperty(spec) ? this.fromGrid(spec, path) : this.byRegion(spec.regions, [...path, "regions"], reach);
  }

  private fromGrid(property: GridProperty, path: CasePath): Tensor {
    const { grid, scale = 1 } = property;
    const found = this.checker.attempt([...path, grid ? "grid" : "grdecl"], () =>
      this.grids.get(property)?.(this.mesh),
    );
    if (!found) return STAND_IN;
    this.checker.warn(found.warnings);
    const scaled = (values: Float64Array | 0): Value => (values === 0 ? 0 : values.map((value) => value * scale));
    return Array.isArray(found.values) ? found.values.map((row) => row.map(scaled)) : scaled(found.values);
  }

  private fromRaster(property: RasterProperty, path: CasePath, reach: Reach): Value {
    const { dim, cellCount, cellCentres: at } = this.mesh;
    if (dim === 1) return this.checker.fail(path, "a raster needs a 2D or 3D mesh") ?? STAND_IN;
    const sample = rasterSampler(property, "cellValue", path, this.checker);
    const values = new Float64Array(cellCount).map(
      (_, cell) => (reach(cell) ? sample(at[cell * dim], at[cell * dim + 1]) : undefined) ?? STAND_IN,
    );
    const { raster: file, scale = 1 } = property;
    const raster = this.checker.rasters.get(file);
    if (raster && missesRaster(this.mesh, values, (x, y) => scale * raster.cellValue(x, y), reach))
      this.checker.warn([
        `${file} has detail that the mesh misses, since each cell takes the value under its centre; make the cells smaller`,
      ]);
    return values;
  }

  private byRegion(regions: Record<string, TensorSpec>, path: CasePath, reach: Reach): Tensor {
    const pieceOfCell = this.assignCells(regions, path, reach);
    const pieces = Object.entries(regions).map(([name, spec], piece) =>
      this.tensor(spec, [...path, name], (cell) => pieceOfCell[cell] === piece),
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

  /** Which of the named regions gives each cell its value; -1 beyond `reach`. */
  private assignCells(regions: Record<string, TensorSpec>, path: CasePath, reach: Reach): Int32Array {
    const { mesh, checker } = this;
    const names = Object.keys(regions);
    const pieceOfCell = new Int32Array(mesh.cellCount).fill(-1);
    for (const [piece, name] of names.entries()) {
      let clashed = false;
      for (const cell of mesh.regions.get(name) ?? []) {
        if (!reach(cell)) continue;
        const other = names[pieceOfCell[cell]];
        if (other === undefined) pieceOfCell[cell] = piece;
        else if (regions[other] !== regions[name] && !clashed) {
          clashed = true;
          const where = `the cell at ${centreText(mesh, cell)}`;
          checker.fail([...path, name], `${where} has two values: it is in ${quote(other)} too`, true);
        }
      }
    }
    const rest = mesh.regions.has(REST) ? -1 : names.indexOf(REST);
    const isBare = (cell: number): boolean => pieceOfCell[cell] < 0 && reach(cell);
    if (rest >= 0) for (let cell = 0; cell < mesh.cellCount; cell++) if (isBare(cell)) pieceOfCell[cell] = rest;
    // A misspelt name has been reported, and explains the cells that it leaves bare.
    if (names.every((name) => mesh.regions.has(name))) this.reportBare(isBare, path);
    return pieceOfCell;
  }

  private reportBare(isBare: Reach, path: CasePath): void {
    const { mesh, checker } = this;
    let cell = 0;
    while (cell < mesh.cellCount && !isBare(cell)) cell++;
    if (cell === mesh.cellCount) return;
    const bare = [...mesh.regions.keys()].filter((name) => !!mesh.regions.get(name)?.some(isBare));
    const subject =
      bare.length > 0
        ? `the region${bare.length > 1 ? "s" : ""} ${bare.slice(0, 10).map(quote).join(", ")}`
        : `the cell at ${centreText(mesh, cell)}, which is in no region`;
    checker.fail(path, `no value for ${subject}; "${REST}" gives one to all that is not named`);
  }
}
