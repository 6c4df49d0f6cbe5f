// Rasters, attributes, decks' properties and values by region, as parts of expressions.

import type { Raster } from "@dualpore/io";
import type { Mesh } from "@dualpore/mesh";
import { Expression, type Graph, type Lookup } from "../expression/graph.ts";
import type { CasePath } from "../input/issues.ts";
import type { AttributeProperty, Property, RasterProperty, ScalarSpec } from "../input/values.ts";
import type { Checker } from "./checker.ts";
import { isRasterProperty, noValueAt, rasterSampler } from "./grids.ts";
import { cellValues, centreOf, isFarBeyond, isLattice, type Lattice } from "./lattice.ts";
import { attributeAt } from "./layers.ts";
import type { Reach } from "./regions.ts";
import { missesRaster } from "./sampling.ts";

/** Takes the place of a faulty value, so that the search for other faults can go on. */
export const STAND_IN = 1;

/** A coefficient within an expression. A raster has values anywhere, and the others only once they are bound to a mesh. */
export class Field implements Lookup {
  private missed?: number[];

  constructor(
    readonly spec: Property | Lattice | { readonly regions: Record<string, Expression> },
    readonly path: CasePath,
    readonly raster?: Raster,
  ) {}

  at(x: number, y: number): number {
    const { between, scale = 1 } = this.spec as RasterProperty;
    const value = (between === "linear" ? this.raster?.interpolate(x, y) : this.raster?.cellValue(x, y)) ?? Number.NaN;
    if (Number.isNaN(value)) this.missed = [x, y];
    return scale * value;
  }

  /** Where and why its raster last had no value. */
  get gap(): string | undefined {
    const { spec, raster, missed } = this;
    return raster && missed && noValueAt((spec as RasterProperty).raster, raster, missed);
  }
}

export function fieldsIn(expression: Expression): Field[] {
  return expression.nodes().flatMap(({ operation }) => (operation instanceof Field ? operation : []));
}

/** A coefficient as an expression, which depends on all the variables that the coefficient does. */
export function expressionOf(
  spec: ScalarSpec | Lattice,
  path: CasePath,
  graph: Graph,
  rasters: ReadonlyMap<string, Raster | undefined>,
): Expression {
  if (spec instanceof Expression) return spec;
  if (isRasterProperty(spec))
    return graph.apply(new Field(spec, path, rasters.get(spec.raster)), graph.variable("x"), graph.variable("y"));
  if (!("regions" in spec)) return graph.apply(new Field(spec, path), graph.variable("cell"));
  const pieces = Object.entries(spec.regions).map(([name, piece]): [string, Expression] => [
    name,
    expressionOf(piece, [...path, "regions", name], graph, rasters),
  ]);
  const variables = [...new Set(pieces.flatMap(([, piece]) => piece.variables))].map((name) => graph.variable(name));
  const all = variables.reduce((sum, variable) => graph.apply("+", sum, variable), graph.variable("cell"));
  return graph.apply(new Field({ regions: Object.fromEntries(pieces) }, path), all);
}

/**
 * A lattice, a raster or an attribute on a mesh: the value under each cell's centre, or a function of x and y if it is interpolated or
 * read along a `line`.
 */
export function valuesOf(
  field: Field,
  mesh: Mesh,
  checker: Checker,
  reach: Reach,
  line?: string,
): Float64Array | Lookup | undefined {
  const { dim, cellCount, cellCentres: at } = mesh;
  const { path, raster } = field;
  if (isLattice(field.spec)) {
    const [name, { latticeCells }] = [String(path[1]), checker];
    const known = latticeCells.get(name)?.length === cellCount ? latticeCells.get(name) : undefined;
    const [lattice, used] = [
      field.spec,
      new Uint8Array(cellCount).map((_, cell) => known?.[cell] || Number(reach(cell))),
    ];
    latticeCells.set(name, used);
    if (used.some((isUsed, cell) => isUsed && isFarBeyond(lattice, centreOf(mesh, cell))))
      checker.warn([`${name} is used far beyond its lattice, and there takes the values of that one's edge.`]);
    return cellValues(lattice, mesh);
  }
  const spec = field.spec as RasterProperty | AttributeProperty;
  const atCentres = (sample: (x: number, y: number) => number | undefined): Float64Array =>
    new Float64Array(cellCount).map(
      (_, cell) => (reach(cell) ? sample(at[cell * dim], at[cell * dim + 1]) : undefined) ?? STAND_IN,
    );
  if (dim === 1) return checker.fail(path, `${"raster" in spec ? "a raster" : "an attribute"} needs a 2D or 3D mesh`);
  if ("attribute" in spec) {
    const read = attributeAt(spec.attribute, line, [...path, "attribute"], checker);
    const scaled = read && ((x: number, y: number): number => (spec.scale ?? 1) * read(x, y));
    return scaled && (line === undefined ? atCentres(scaled) : { at: scaled });
  }
  if (!raster) return undefined;
  if (spec.between === "linear" || line !== undefined) {
    checker.fields.add(field);
    return field;
  }
  const values = atCentres(rasterSampler(spec, raster, "cellValue", path, checker));
  if (missesRaster(mesh, values, (x, y) => field.at(x, y), reach))
    checker.warn([
      `${spec.raster} has detail that the mesh misses, since each cell takes the value under its centre; make the cells smaller`,
    ]);
  return values;
}
