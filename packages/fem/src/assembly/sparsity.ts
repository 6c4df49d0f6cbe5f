import { BlockMatrix, type Coupling, type Links, linkPattern, type Pattern, type Workspace } from "@dualpore/solvers";
import { CELLS } from "../domains/domain.ts";
import { patternOn } from "../kept.ts";
import type { Basis, Monomial } from "../language/tensors.ts";
import { test } from "../language/terminals.ts";
import { byDomain, namingMistakes, type Term } from "../language/terms.ts";
import { identity, memo } from "../memo.ts";
import type { Field, Unknowns } from "../spaces/field.ts";
import { integrandOn, Sweep } from "./batches.ts";

/** The part of a matrix that joins two fields. Its blocks span only the components that the form joins. */
export interface FieldCoupling extends Coupling {
  readonly testField: Field;
  readonly trialField: Field;
  readonly firstRow: number;
  readonly firstColumn: number;
}

/** The side of a link's end, and whether it is differentiated, which involves all of a cell's nodes. */
type End = [side: number, differentiated: boolean];

interface Needs {
  readonly testField: Field;
  readonly trialField: Field;
  readonly rows: number[];
  readonly columns: number[];
  /** Links beyond those within cells, by a key that is equal for equal links. */
  readonly links: Map<string, () => Links[]>;
}

export function bilinear({ test, trial }: Monomial): [Basis, Basis] {
  if (!test || !trial) throw new TypeError("Each term of a bilinear form needs a test and a trial function");
  return [test, trial];
}

/** Finds what a form couples by evaluating it on no entities at all. That is the same in each group of a domain. */
function survey({ mesh, fields }: Unknowns, terms: readonly Term[]): Needs[] {
  // A rank without cells cannot tell, and has room for everything at no cost.
  if (mesh.cellCount === 0) {
    return fields.flatMap((testField) =>
      fields.map((trialField) => ({
        testField,
        trialField,
        rows: [0, testField.components - 1],
        columns: [0, trialField.components - 1],
        links: new Map(),
      })),
    );
  }
  const needs = new Map<string, Needs>();
  for (const { domain, integrands } of byDomain(terms)) {
    const sweep = new Sweep(mesh, domain, integrands, fields);
    if (sweep.groups.length === 0) continue;
    const empty = sweep.batch(sweep.groups[0], 0, 0);
    for (const [row, column] of integrandOn(empty, integrands).map(bilinear)) {
      const need = memo(needs, `${fields.indexOf(row.field)} ${fields.indexOf(column.field)}`, () => {
        return { testField: row.field, trialField: column.field, rows: [], columns: [], links: new Map() };
      });
      need.rows.push(row.component);
      need.columns.push(column.component);
      const virtual = row.field.space.virtualStarts || column.field.space.virtualStarts;
      if (row.side === column.side && !(virtual && row.side === empty.sides[1])) continue;
      const ends = [row, column].map(({ side, derivative }): End => [empty.sides.indexOf(side), derivative >= 0]);
      need.links.set(`${identity(sweep.groups)} ${ends}`, () => linksOf(sweep, need, ends));
    }
  }
  return [...needs.values()];
}

/** Evaluates a form on no cells at all, and throws for a mistake in it. The message names the term. */
export function checkForm({ mesh, fields }: Unknowns, form: readonly Term[]): void {
  namingMistakes(form, (terms) => {
    for (const { domain, integrands } of byDomain(terms)) {
      const sweep = new Sweep(mesh, domain, integrands, fields);
      const monomials = sweep.groups.length > 0 ? integrandOn(sweep.batch(sweep.groups[0], 0, 0), integrands) : [];
      if (monomials.some(({ test }) => !test)) throw new TypeError("Each part of a term needs a test function");
    }
  });
}

function linksOf(sweep: Sweep, { testField, trialField }: Needs, ends: readonly End[]): Links[] {
  return sweep.whole().map(({ sides, entities }) => {
    const [rows, columns] = [testField, trialField].map(
      ({ space }, i) => sides[ends[i][0]].functionsOf(space, ends[i][1]).nodes,
    );
    return { count: entities.length, rows, columns };
  });
}

function patternOf(workspace: Workspace, { mesh }: Unknowns, need: Needs, lower: boolean): Pattern {
  const { testField, trialField } = need;
  const cells = new Sweep(mesh, { ...CELLS, degree: 0 }, [test(testField), test(trialField)]);
  const whole: End = [0, true];
  const links = linksOf(cells, need, [whole, whole]);
  for (const make of need.links.values()) links.push(...make());
  const [rows, columns] = [testField.space.nodeCount, trialField.space.nodeCount];
  return linkPattern(workspace, rows, columns, links, { lower });
}

/** Zero matrices with room for a bilinear form, and no room for its structural zeros. Equal patterns are shared. */
export function allocateCouplings(
  workspace: Workspace,
  unknowns: Unknowns,
  terms: readonly Term[],
  shared: Map<string, Pattern>,
  lower: boolean,
): FieldCoupling[] {
  return namingMistakes(terms, (some) => survey(unknowns, some)).map((need) => {
    const { testField, trialField } = need;
    const key = `${identity(testField.space)} ${identity(trialField.space)} ${[...need.links.keys()].sort()} ${lower}`;
    const pattern = shared.get(key) ?? patternOn(unknowns.mesh, key, () => patternOf(workspace, unknowns, need, lower));
    const [[firstRow, height], [firstColumn, width]] = [need.rows, need.columns].map((used) => {
      const sorted = [...new Set(used)].sort();
      return [sorted[0], sorted[sorted.length - 1] - sorted[0] + 1];
    });
    const matrix = new BlockMatrix(workspace, pattern, lower ? testField.components : height, lower ? 1 : width);
    if (!shared.has(key)) shared.set(key, matrix.pattern);
    return {
      testField,
      trialField,
      firstRow,
      firstColumn,
      matrix,
      rows: { offset: unknowns.offsetOf(testField) + firstRow, stride: testField.components },
      columns: { offset: unknowns.offsetOf(trialField) + firstColumn, stride: trialField.components },
    };
  });
}
