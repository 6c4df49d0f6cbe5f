import { fieldAt, type NodalField } from "@dualpore/mesh";
import { solve } from "dualpore";

export type Family = "dg" | "primal";

/** The conductivity of the fractures. That of the rock is 1. */
export const FILLINGS: Readonly<Record<string, number>> = { open: 1e4, sealed: 1e-4 };

/** Three crosses, each in a quarter of the one before: the x and y of its middle, and where its arms start and end. */
const CROSSES = [
  [0.5, 0, 1],
  [0.75, 0.5, 1],
  [0.625, 0.5, 0.75],
];

const NETWORK = CROSSES.flatMap(([middle, from, to]) =>
  ["xy", "yx"].map(([across, along]) => `abs(${across} - ${middle}) < 1e-9 && ${along} > ${from} && ${along} < ${to}`),
).join(" || ");

/** The head in the rock, on `cells` × `cells` squares. They must be a multiple of 8. */
export async function networkHead(conductivity: number, cells: number, family: Family, order = 1): Promise<NodalField> {
  const { fields } = await solve({
    mesh: { box: [1, 1], divisions: [cells, cells], cell: "quadrilateral", interfaces: { network: NETWORK } },
    macro: {
      conductivity: 1,
      boundary: { left: { normalVelocity: -1 }, right: { head: 1 } },
      fractures: { network: { aperture: 1e-4, conductivity } },
    },
    method: { family, order },
  });
  return fields.h1 as NodalField;
}

/** Points along each axis. Their number is odd and they are off centre, so that they fall on all parts of the cells and on no facet. */
const SAMPLES = Array.from({ length: 101 }, (_, i) => (i + 0.4) / 101);

/** The root mean square of the difference between two heads, over the range of the second. */
export function difference(head: NodalField, reference: NodalField): number {
  const [own, wanted] = [head, reference].map((field) =>
    SAMPLES.flatMap((x) => SAMPLES.map((y) => Number(fieldAt(field, [x, y])))),
  );
  const squares = own.reduce((sum, value, i) => sum + (value - wanted[i]) ** 2, 0);
  return Math.sqrt(squares / own.length) / (Math.max(...wanted) - Math.min(...wanted));
}
