import { sampleLine, writeCsv } from "@dualpore/io";
import { boxMesh } from "@dualpore/mesh";
import { expect, it } from "vitest";
import { makeField } from "./support.ts";

const mesh = boxMesh({ lengths: [3, 4], divisions: [2, 3], cell: "triangle" });
const fields = {
  p: makeField(
    mesh,
    () => 2,
    ([x, y]) => [x * y],
  ),
  u: makeField(
    mesh,
    () => 1,
    ([x, y]) => [x + 1, -y],
  ),
};

it("samples each component from end to end", () => {
  const { columns, rows } = sampleLine(fields, { from: [0, 0], to: [3, 4], points: 11 });
  expect(columns).toEqual(["distance", "x", "y", "p", "u_x", "u_y"]);
  expect(rows).toEqual(
    Array.from({ length: 11 }, (_, i) => {
      const [x, y] = [0.3 * i, 0.4 * i];
      return [0.5 * i, x, y, x * y, x + 1, -y].map((value) => expect.closeTo(value, 12));
    }),
  );
});

it("leaves the fields empty outside the mesh", () => {
  const table = sampleLine(fields, { from: [2, 1], to: [5, 1], points: 2 });
  expect(table.rows[0][3]).toBeCloseTo(2, 12);
  expect(writeCsv(table).split("\n")[2]).toBe("3,5,1,,,");
});

it.each([{ points: 1 }, { points: 2.5 }, { points: 1e12 }, { from: [0] }, { to: [1, Number.NaN] }])(
  "refuses %o",
  (fault) => {
    expect(() => sampleLine(fields, { from: [0, 0], to: [1, 1], points: 2, ...fault })).toThrow(RangeError);
  },
);

it("writes numbers in full, and never NaN", () => {
  const rows = [[-1 / 3, 1e-17, Number.NaN, null, Number.POSITIVE_INFINITY]];
  expect(writeCsv({ columns: ["a", "b", "c", "d", "e"], rows })).toBe("a,b,c,d,e\n-0.3333333333333333,1e-17,,,\n");
});

it.each([
  ["clay lens 水", "clay lens 水"],
  ['a,"b"\nc', '"a,""b""\nc"'],
  ["=1+1", "'=1+1"],
  ["+1", "'+1"],
  ["-A1", "'-A1"],
  [" @SUM(A1)", "' @SUM(A1)"],
  ["\t=1", `"\t'=1"`],
  ["a;=1", `"a;'=1"`],
])("keeps %j text", (name, written) => {
  expect(writeCsv({ columns: [name], rows: [[name]] })).toBe(`${written}\n${written}\n`);
});
