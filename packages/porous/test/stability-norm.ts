// The stability norm by plain loops, which share nothing with the form language or the assembler.
import { lagrangeBasis, quadrature } from "@dualpore/basis";
import { cellShape, embedPoints, evaluateField, type Mesh, mapPoints, type NodalField } from "@dualpore/mesh";
import { type Point, rowsOf } from "../../fem/test/meshes.ts";
import type { general } from "./problems.ts";

type Fields = Record<"u1" | "p1" | "u2" | "p2", NodalField>;
type Problem = ReturnType<typeof general>;

const inner = (a: Point, b: Point) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const times = (rows: Point[], v: Point) => rows.map((row) => inner(row, v));
const without = <T>(items: T[], index: number) => items.filter((_, i) => i !== index);
const minor = (rows: Point[], column: number) => (-1) ** column * det(rows.map((row) => without(row, column)));

function det(rows: Point[]): number {
  return rows.length === 0 ? 1 : rows[0].reduce((sum, value, j) => sum + value * minor(rows.slice(1), j), 0);
}

function cramer(rows: Point[], v: Point): Point {
  return v.map((_, j) => det(rows.map((row, i) => row.with(j, v[i]))) / det(rows));
}

/** Row i is ∂x/∂ξᵢ, by central differences. */
function tangents(map: (point: Point) => Point, at: Point): Point[] {
  return at.map((value, i) => {
    const [ahead, behind] = [1e-5, -1e-5].map((step) => map(at.with(i, value + step)));
    return ahead.map((x, j) => (x - behind[j]) / 2e-5);
  });
}

const place = (mesh: Mesh, cell: number, at: Point) => [...mapPoints(mesh, cell, Float64Array.from(at))];
const value = (field: NodalField, cell: number, at: Point) => [...evaluateField(field, cell, Float64Array.from(at))];
const xyz = ([x, y = 0, z = 0]: Point) => [x, y, z] as const;

function referenceGradient({ mesh, orders, cellOffsets, cellNodes, values }: NodalField, cell: number, at: Point) {
  const { gradients } = lagrangeBasis(cellShape(mesh, cell), orders[cell]).tabulate(Float64Array.from(at));
  const rows = rowsOf(gradients, mesh.dim);
  return at.map((_, i) => rows.reduce((sum, row, k) => sum + row[i] * values[cellNodes[cellOffsets[cell] + k]], 0));
}

function networksAt({ macro, micro, viscosity }: Problem, fields: Fields, point: Point) {
  const at = xyz(point);
  const k1 = macro.permeability.map((row) => row.map((entry) => entry(...at) / viscosity(...at)));
  const k2 = k1.map((row, i) => row.map((_, j) => (i === j ? micro.permeability(...at) / viscosity(...at) : 0)));
  return [
    { K: k1, w: fields.u1, q: fields.p1 },
    { K: k2, w: fields.u2, q: fields.p2 },
  ];
}

export function cellPart(problem: Problem, fields: Fields, degree: number): number {
  const { mesh } = problem;
  let total = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const { points, weights } = quadrature(cellShape(mesh, cell), degree);
    for (const [k, at] of rowsOf(points, mesh.dim).entries()) {
      const point = place(mesh, cell, at);
      const jacobian = tangents((near) => place(mesh, cell, near), at);
      const gap = value(fields.p1, cell, at)[0] - value(fields.p2, cell, at)[0];
      let density = (problem.transfer(...xyz(point)) / problem.viscosity(...xyz(point))) * gap ** 2;
      for (const { K, w, q } of networksAt(problem, fields, point)) {
        const [velocity, slope] = [value(w, cell, at), cramer(jacobian, referenceGradient(q, cell, at))];
        density += (inner(velocity, cramer(K, velocity)) + inner(slope, times(K, slope))) / 2;
      }
      total += weights[k] * Math.abs(det(jacobian)) * density;
    }
  }
  return total;
}

/** The two penalty terms, each for a penalty of one. */
export function facetParts(problem: Problem, fields: Fields, degree: number): { velocity: number; pressure: number } {
  const { mesh } = problem;
  const totals = { velocity: 0, pressure: 0 };
  for (let facet = 0; facet < mesh.interior.count; facet++) {
    const [plus, minus] = [mesh.interior.plus, mesh.interior.minus].map(({ cells, embeddings }) => {
      const embedding = mesh.embeddings[embeddings[facet]];
      const inCell = (at: Point) => [...embedPoints(embedding, Float64Array.from(at))];
      return { cell: cells[facet], shape: embedding.shape, inCell };
    });
    const h = (mesh.cellSizes[plus.cell] + mesh.cellSizes[minus.cell]) / 2;
    const { points, weights } = quadrature(plus.shape, degree);
    const map = (at: Point) => place(mesh, plus.cell, plus.inCell(at));
    for (const [k, at] of (mesh.dim === 1 ? [[]] : rowsOf(points, mesh.dim - 1)).entries()) {
      const across = map(at).map((_, i) => minor(tangents(map, at), i));
      const area = Math.hypot(...across);
      const n = across.map((part) => part / area);
      const jump = (field: NodalField) => {
        const other = value(field, minus.cell, minus.inCell(at));
        return value(field, plus.cell, plus.inCell(at)).map((part, i) => part - other[i]);
      };
      for (const { K, w, q } of networksAt(problem, fields, map(at))) {
        const kappa = inner(n, times(K, n));
        totals.velocity += ((weights[k] * area * h) / kappa) * inner(jump(w), n) ** 2;
        totals.pressure += ((weights[k] * area * kappa) / h) * jump(q)[0] ** 2;
      }
    }
  }
  return totals;
}
