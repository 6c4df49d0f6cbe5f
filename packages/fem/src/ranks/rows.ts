import { sumOverRanks } from "@dualpore/mesh";
import type { Unknowns } from "../spaces/field.ts";
import { nodesOf } from "./nodes.ts";

/** Sets to zero the entries of a vector that other ranks own. A scalar unknown belongs to the first rank. */
export function clearGhosts(unknowns: Unknowns, vector: Float64Array): Float64Array {
  const { part } = unknowns.mesh;
  for (const field of part ? unknowns.fields : []) {
    const isOwn = field.space.isGlobal ? [part?.ranks.rank === 0] : nodesOf(field.space).isOwn;
    const values = unknowns.part(vector, field);
    for (let i = 0; i < values.length; i++) if (!isOwn[Math.floor(i / field.components)]) values[i] = 0;
  }
  return vector;
}

/** Adds up the ranks' shares of the scalar unknowns' rows, in a vector that each has assembled. Collective on a part. */
export function sumScalarRows(unknowns: Unknowns, vector: Float64Array): Float64Array {
  const { mesh, fields } = unknowns;
  const rows = mesh.part ? fields.flatMap((field) => (field.space.isGlobal ? unknowns.offsetOf(field) : [])) : [];
  const shares = rows.map((row) => vector[row]);
  for (const [k, sum] of (rows.length > 0 ? sumOverRanks(mesh, shares) : []).entries()) vector[rows[k]] = sum;
  return vector;
}
