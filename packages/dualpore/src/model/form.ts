// A case states one model in either of two forms: in pressures, or in heads with a viscosity of one.

import type { FieldName, FlowProblem } from "@dualpore/porous";
import type { CasePath, Fault } from "../input/issues.ts";
import { isMapping } from "../input/tree.ts";
import { nearest } from "../words.ts";

const PRESSURES = {
  permeability: "permeability",
  storage: "storage",
  transfer: "transfer",
  pressure: "pressure",
  wellStorage: "wellboreStorage",
  minimumPressure: "minimumPressure",
  p1: "p1",
  p2: "p2",
} as const;
const HEADS = {
  permeability: "conductivity",
  storage: "specificStorage",
  transfer: "exchange",
  pressure: "head",
  wellStorage: "casingRadius",
  minimumPressure: "minimumHead",
  p1: "h1",
  p2: "h2",
} as const;

/** What a case calls each thing. */
export type Words = typeof PRESSURES | typeof HEADS;

export function wordsOf({ macro }: { readonly macro?: unknown }): Words {
  return isMapping(macro) && macro.conductivity !== undefined ? HEADS : PRESSURES;
}

/** A fault that the packages have found, in a case's own words. */
export function inWords(words: Words, { path, message }: Fault): Fault {
  const isKey = (index: number): boolean =>
    index === path.length - 1 && !["boundary", "leakage", "wells", "fractures"].includes(`${path[index - 1]}`);
  const renamed = path.map((part, index) => {
    if (path[index - 1] === "walls") return Number(part);
    return isKey(index) && path[0] !== "transport" ? (words[part as keyof Words] ?? part) : part;
  });
  const text = words === HEADS ? message.replaceAll("pressure", "head").replaceAll("transfer", "exchange") : message;
  return { path: renamed, message: text };
}

/** The mappings of a case in which keys of a form stand. */
function sections(data: Record<string, unknown>): [CasePath, Record<string, unknown>][] {
  const under = (path: CasePath, value: unknown): [CasePath, unknown][] =>
    Object.entries(isMapping(value) ? value : {}).map(([name, child]) => [[...path, name], child]);
  const all: [CasePath, unknown][] = [
    [[], data],
    [["datum"], data.datum],
    [["exact"], data.exact],
    ...under(["wells"], data.wells),
  ];
  for (const name of ["macro", "micro"]) {
    const network = isMapping(data[name]) ? data[name] : {};
    all.push(
      [[name], network],
      [[name, "blocks"], network.blocks],
      ...under([name, "boundary"], network.boundary),
      ...under([name, "leakage"], network.leakage),
      ...under([name, "fractures"], network.fractures),
    );
  }
  return all.filter((entry): entry is [CasePath, Record<string, unknown>] => isMapping(entry[1]));
}

/** The keys that a case has of the other form, and those that it lacks of its own. `known` are its other faults. */
export function formFaults(data: Record<string, unknown>, known: readonly Fault[] = []): Fault[] {
  const { macro, micro } = data;
  if (!isMapping(macro)) return [];
  const words = wordsOf(data);
  const [form, other] = words === HEADS ? ["head", PRESSURES] : ["pressure", HEADS];
  const twins = new Map<string, string>(
    Object.entries(other).map(([role, key]) => [key, `Use ${words[role as keyof Words]}`]),
  );
  for (const key of words === HEADS ? ["viscosity", "bodyForce"] : []) twins.set(key, "Heads need none");
  const faults: Fault[] = [];
  const lacks = (section: Record<string, unknown>, path: CasePath, key: string, advice: string): void => {
    // A misspelt key, or its twin, is reported as that.
    const isStray = (given: string): boolean =>
      known.some((fault) => fault.inKey && `${fault.path}` === `${[...path, given]}`);
    const meant = Object.keys(section).some(
      (given) => given === key || (isStray(given) && nearest(given, [key])) || twins.get(given) === `Use ${key}`,
    );
    if (!meant) faults.push({ path: [...path, key], message: `missing; ${advice}` });
  };
  if (macro[words.permeability] === undefined) {
    lacks(macro, ["macro"], "permeability", "give that, or for a case in heads, conductivity");
    return faults;
  }
  for (const [path, section] of sections(data)) {
    for (const key of Object.keys(section).filter((each) => twins.has(each))) {
      const message = `${key} is of the other form: macro.${words.permeability} makes this a case in ${form}s. ${twins.get(key)}`;
      faults.push({ path: [...path, key], inKey: true, message });
    }
  }
  if (isMapping(data.transport) && !data.time)
    lacks(data.transport, ["transport"], "time", "a case with transport needs it, here or at the top");
  if (words === PRESSURES) lacks(data, [], "viscosity", "it must be a number or an expression");
  if (isMapping(micro)) {
    if (!micro.blocks)
      lacks(data, [], words.transfer, "it must be a number or an expression, as there are two networks");
    else if (isMapping(micro.blocks))
      lacks(micro.blocks, ["micro", "blocks"], words.permeability, "it is that of the rock within a block");
    lacks(
      micro,
      ["micro"],
      words.permeability,
      "it must be a number or an expression, or 0 if this network does not conduct",
    );
  } else if (data[words.transfer] !== undefined) lacks(data, [], "micro", `${words.transfer} needs a second network`);
  return faults;
}

export const FIELDS: readonly FieldName[] = ["p1", "p2", "u1", "u2"];

/** The fields that a case has: each one's name in the packages, and in the case. */
export function fieldNames({ spec, problem }: { spec: object; problem: FlowProblem }): [FieldName, string][] {
  const { p1, p2 } = wordsOf(spec);
  const conducts = problem.micro.permeability !== 0;
  const has = { p1: true, p2: conducts || problem.transfer !== 0, u1: true, u2: conducts };
  return FIELDS.filter((name) => has[name]).map((name) => [name, { p1, p2, u1: name, u2: name }[name]]);
}
