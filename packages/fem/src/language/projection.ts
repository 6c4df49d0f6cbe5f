import { AT_VERTICES } from "../domains/domain.ts";
import { addScaled } from "../lists.ts";
import { memo } from "../memo.ts";
import { type Definition, Expression, OPAQUE, type Operand, operation } from "./expression.ts";
import type { Side } from "./side.ts";
import { type Rule, ruleFor } from "./tables.ts";
import { polynomial, scalarOf, scalarTensor } from "./tensors.ts";

const projections = new WeakMap<Float64Array, Record<"toNodes" | "toPoints", Float64Array>>();

/**
 * The matrices that take values at a rule's points to those of the nearest polynomial, at its nodes and at the same
 * points. They come from Gram and Schmidt, on vectors that hold a function's values at the points and then at the nodes.
 */
export function projection(rule: Rule, order: number): Record<"toNodes" | "toPoints", Float64Array> {
  const table = rule.traceFunctions(order).table(-1);
  return memo(projections, table, () => {
    const { size, weights } = rule.quadrature;
    const count = table.length / size;
    const inner = (a: Float64Array, b: Float64Array): number => weights.reduce((sum, w, q) => sum + w * a[q] * b[q], 0);
    const result = new Float64Array((size + count) * size);
    const done: Float64Array[] = [];
    for (let i = 0; i < count; i++) {
      const next = new Float64Array(size + count).map((_, q) => (q < size ? table[q * count + i] : +(q - size === i)));
      for (const earlier of done) addScaled(next, -inner(next, earlier) / inner(earlier, earlier), earlier);
      done.push(next);
      const square = inner(next, next);
      for (let k = 0; k < result.length; k++)
        result[k] += (next[Math.floor(k / size)] * next[k % size] * weights[k % size]) / square;
    }
    return { toPoints: result.subarray(0, size * size), toNodes: result.subarray(size * size) };
  });
}

/** On each cell or facet, the polynomial of an order that is nearest to a known scalar. The rule needs twice that degree. */
export function projected(value: Operand, order: number): Expression {
  const definition = operation(({ math, rule }, tensor) => {
    const { factor, data } = scalarOf(tensor.entries[0]);
    if (!data || !math.varies({ factor, data })) return tensor;
    const { toPoints } = projection(rule, order);
    return scalarTensor({ factor, data: math.scratch.applyTable(toPoints, math.points, data, 1) });
  });
  return new Expression({ ...definition, ...OPAQUE, linear: "sum" }, [value]);
}

/** On each cell or boundary facet, the polynomial of an order that equals a known scalar at its nodes. */
export function interpolated(value: Operand, order: number): Expression {
  const evaluate: Definition["evaluate"] = (side, [operand]) => {
    const nodes = side.withRule(side.rule.atNodes(order));
    const scalar = scalarOf(nodes.value(operand).entries[0]);
    if (!scalar.data || !nodes.math.varies(scalar)) return scalarTensor(scalar);
    const table = side.rule.traceFunctions(order).table(-1);
    return scalarTensor({ ...scalar, data: side.math.scratch.applyTable(table, nodes.math.points, scalar.data, 1) });
  };
  return new Expression({ ...OPAQUE, evaluate, linear: "sum" }, [value]);
}

/** The least value of a known scalar in each cell, or in that on each side of a facet, at the points of a cell's rule. */
export function leastInCell(value: Operand, degree: number): Expression {
  const evaluate: Definition["evaluate"] = (side, [operand]) => {
    const inner = side.withRule(ruleFor(side.rule.shape, undefined, degree));
    const scalar = scalarOf(inner.value(operand).entries[0]);
    if (!scalar.data || !inner.math.varies(scalar)) return scalarTensor(scalar);
    const least = side.math.array(false).fill(Infinity);
    for (let i = 0; i < scalar.data.length; i++) {
      const cell = Math.floor(i / inner.math.points);
      least[cell] = Math.min(least[cell], scalar.factor * scalar.data[i]);
    }
    return scalarTensor({ factor: 1, data: least });
  };
  return new Expression({ ...OPAQUE, evaluate }, [value]);
}

/**
 * A value that has a meaning only at the vertices of cells, or of boundary facets. Under any rule but `AT_VERTICES` it must be
 * known, and is interpolated between them. On a facet that keeps its integral.
 */
export function lumped(value: Operand, kind: "cells" | "boundary"): Expression {
  const atVertices = ({ shape, embedding }: Rule): Rule =>
    ruleFor(shape, kind === "cells" ? undefined : embedding, AT_VERTICES);
  const isOpaque = ({ rule }: Side): boolean => rule !== atVertices(rule);
  const evaluate: Definition["evaluate"] = (side, [operand]) => {
    const { math, rule } = side;
    if (!isOpaque(side)) return side.value(operand);
    const inner = side.withRule(atVertices(rule));
    const table = (kind === "cells" ? rule.functions(1, true) : rule.traceFunctions(1)).table(-1);
    const { rank, entries } = inner.value(operand);
    const between = entries.map(scalarOf).map((own) => {
      const { factor, data } = kind === "cells" ? own : inner.math.multiply(own, inner.geometry.measure);
      const varies = data && inner.math.varies({ factor, data });
      const spread = { factor, data: varies ? math.scratch.applyTable(table, inner.math.points, data, 1) : data };
      return kind === "cells" ? spread : math.multiply(spread, math.reciprocal(side.geometry.measure));
    });
    return { rank, entries: between.map(polynomial) };
  };
  return new Expression({ evaluate, isOpaque, linear: "sum" }, [value]);
}

/** A known scalar in cells, as the values at their vertices that give it the same linear moments as a rule of some degree does. */
export function lumpedDensity(value: Operand, degree: number): Expression {
  const evaluate: Definition["evaluate"] = (side, [operand]) => {
    const { math, geometry, rule } = side;
    const inner = side.withRule(ruleFor(rule.shape, undefined, degree));
    const mass = inner.math.multiply(scalarOf(inner.value(operand).entries[0]), inner.geometry.measure);
    const [{ size, weights }, shapes] = [inner.rule.quadrature, inner.rule.functions(1, true).table(-1)];
    const table = shapes.map((_, k) => {
      const [vertex, q] = [Math.floor(k / size), k % size];
      return (weights[q] * shapes[q * math.points + vertex]) / rule.quadrature.weights[vertex];
    });
    const atPoints = math.scratch.multiply(inner.math.dataOf(mass), inner.math.array(true).fill(1));
    const moments = { factor: mass.factor, data: math.scratch.applyTable(table, size, atPoints) };
    return scalarTensor(math.multiply(moments, math.reciprocal(geometry.measure)));
  };
  return lumped(new Expression({ ...OPAQUE, evaluate }, [value]), "cells");
}
