// What terms do to the water follows from putting chosen functions in place of the unknowns and of the test function q.
import {
  add,
  type Domain,
  type Expression,
  integral,
  known,
  knownVector,
  mul,
  type Operand,
  type Term,
} from "@dualpore/fem";
import {
  constantOf,
  fillAt,
  KINDS,
  memo,
  netAndGross,
  overlaps,
  replace,
  sharesOfCells,
  uniform,
} from "@dualpore/fem/internal";
import type { Mesh, NodalField } from "@dualpore/mesh";
import type { FieldName } from "../problem/problem.ts";
import type { FlowSymbols } from "../problem/process.ts";
import { darcyVelocity } from "./velocities.ts";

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
  { macro, micro, primal }: FlowSymbols,
  terms: readonly T[],
  states: readonly NetworkState[],
): T[] {
  const replacements = [macro, micro].flatMap(({ u, p, w }, i): [Expression, Operand][] =>
    // The primal family's u and w follow from p and q.
    primal
      ? [[p, states[i].p]]
      : [
          [u, states[i].u],
          [p, states[i].p],
          [w, mul(0, states[i].u)],
        ],
  );
  return replace(terms, replacements);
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

const rooms = new WeakMap<Mesh, Float64Array>();

/** What some known terms come to over the whole mesh, and that with each cell's share taken as positive. Collective on a part. */
export function totalsOf(mesh: Mesh, terms: readonly Term[]): number[] {
  if (terms.length === 0 && !mesh.part) return [0, 0];
  const room = memo(rooms, mesh, () => new Float64Array(mesh.cellCount));
  // A well's terms lie in a few cells, and a site may have hundreds of wells.
  const [first] = terms;
  const isLocal = terms.every(({ domain }) => domain.kind === "cells" && domain.subset === first.domain.subset);
  const cells = isLocal ? first?.domain.subset : undefined;
  if (cells) fillAt(room, cells, 0);
  else room.fill(0);
  return netAndGross(mesh, sharesOfCells(mesh, [terms], [room])[0], cells);
}

/** A Darcy velocity as the terms have it. */
export function discharge({ extent }: FlowSymbols, velocity: Expression): Expression {
  return constantOf(extent) === 1 ? velocity : extent.times(velocity);
}

/** Each network's state in some solved fields. */
export function statesOf(symbols: FlowSymbols, { u1, p1, u2, p2 }: Record<FieldName, NodalField>): NetworkState[] {
  const rest = uniformState(symbols.mesh.dim, 0);
  const pressures = [known(p1), symbols.hasMicro ? known(p2) : rest.p];
  return pressures.map((p, i) => {
    const network = symbols.networks[i];
    if (!network) return { ...rest, p };
    return { u: symbols.primal ? darcyVelocity(network, p) : discharge(symbols, knownVector([u1, u2][i])), p };
  });
}
