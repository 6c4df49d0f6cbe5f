// What terms do to the water follows from putting chosen functions in place of the unknowns and of the test function q.
import { add, type Domain, type Expression, integral, mul, type Operand, replace, type Term } from "@dualpore/fem";
import { constantOf, KINDS, overlaps, uniform } from "@dualpore/fem/internal";
import type { Mesh } from "@dualpore/mesh";
import type { FlowSymbols } from "../problem/process.ts";
import type { Unknown } from "../problem/unknown.ts";

/** A network's velocity and pressure. */
export interface NetworkState {
  readonly u: Expression;
  readonly p: Expression;
}

/** A velocity and a pressure that are the same everywhere. */
export function uniformState(dim: number, pressure: number, velocity: readonly number[] = [0, 0, 0]): NetworkState {
  return { u: uniform(velocity.slice(0, dim)), p: uniform(pressure) };
}

/** The terms of the water balances, in a state of each network. */
export function inState<T extends Term>(
  { macro, micro }: FlowSymbols,
  terms: readonly T[],
  states: readonly NetworkState[],
): T[] {
  const pairs = [macro, micro].flatMap(({ u, p, w }, i): [Expression, Operand][] => [
    [p, states[i].p],
    [u, states[i].u],
    [w, mul(0, states[i].u)],
  ]);
  return replace(terms, pairs.filter(isPlaceholder));
}

/** Whether the first of a pair is a trial or test function, and does not follow from one as a velocity may from a pressure. */
export function isPlaceholder([symbol]: readonly [Expression, Operand]): boolean {
  return symbol.operands.length === 0;
}

/** The terms with zero for some unknowns of processes, and without their equations. */
export function without<T extends Term>(unknowns: readonly Unknown[], terms: readonly T[]): T[] {
  const symbols = unknowns.flatMap(({ value, test }) => [value, test]);
  return replace(
    terms,
    symbols.map((symbol) => [symbol, 0]),
  );
}

/** Those terms with `value` for the q of some networks, and zero for the others'. With 1 they are what leaves the networks. */
export function tested<T extends Term>(
  { macro, micro }: FlowSymbols,
  terms: readonly T[],
  chosen: readonly number[],
  value: Operand = 1,
): T[] {
  return replace(
    terms,
    [macro, micro].map(({ q }, i) => [q, chosen.includes(i) ? value : 0]),
  );
}

/** What some terms take from all the water together: that of both networks, and that which processes hold. */
export function outflowsOf<T extends Term>(
  { symbols, unknowns }: { symbols: FlowSymbols; unknowns: readonly Unknown[] },
  terms: readonly T[],
): T[] {
  const still = [symbols.macro, symbols.micro].map(({ w }): [Expression, Operand] => [
    w,
    uniformState(symbols.mesh.dim, 0).u,
  ]);
  const tests = unknowns.map(({ test, isPressure }): [Expression, Operand] => [test, isPressure ? 1 : 0]);
  return tested(symbols, replace(terms, [...still.filter(isPlaceholder), ...tests]), [0, 1]);
}

export function ofKind<T extends Term>(kind: Domain["kind"], terms: readonly T[]): T[] {
  return terms.filter(({ domain }) => domain.kind === kind);
}

/** The same sum as terms whose domains do not overlap, so that each has the whole rate at its points. */
export function summed(mesh: Mesh, terms: readonly Term[]): Term[] {
  return KINDS.flatMap((kind) =>
    overlaps(mesh, ofKind(kind, terms)).map(({ domain, items }) =>
      integral(domain, add(...items.map(({ integrand }) => integrand))),
    ),
  );
}

/** A Darcy velocity as the terms have it. */
export function discharge({ extent }: FlowSymbols, velocity: Expression): Expression {
  return constantOf(extent) === 1 ? velocity : extent.times(velocity);
}
