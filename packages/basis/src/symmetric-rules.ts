import { gaussJacobi } from "./jacobi.ts";
import { sum } from "./lattice.ts";
import type { Shape } from "./reference.ts";

/** A weight, as a share of the cell's volume, and all but one of a point's barycentric coordinates. */
type Orbit = [weight: number, ...coordinates: number[]];

function triangleOrbit(weight: number, a: number, b: number = a): Orbit {
  return [weight, a, b];
}

function tetrahedronOrbit(weight: number, a: number, b: number = a): Orbit {
  return [weight, a, a, b];
}

const ROOT_15 = Math.sqrt(15);

/** Classical rules with positive weights and interior points, by rising degree. The tests check each on every monomial. */
const RULES: Partial<Record<Shape, { degree: number; orbits: Orbit[] }[]>> = {
  triangle: [
    { degree: 1, orbits: [triangleOrbit(1, 1 / 3)] },
    { degree: 2, orbits: [triangleOrbit(1 / 3, 1 / 6)] },
    {
      degree: 4,
      orbits: [
        triangleOrbit(0.22338158967801147, 0.4459484909159649),
        triangleOrbit(0.10995174365532187, 0.09157621350977074),
      ],
    },
    {
      degree: 5,
      orbits: [
        triangleOrbit(9 / 40, 1 / 3),
        triangleOrbit((155 - ROOT_15) / 1200, (6 - ROOT_15) / 21),
        triangleOrbit((155 + ROOT_15) / 1200, (6 + ROOT_15) / 21),
      ],
    },
    {
      degree: 6,
      orbits: [
        triangleOrbit(0.11678627572637937, 0.24928674517091043),
        triangleOrbit(0.05084490637020682, 0.06308901449150223),
        triangleOrbit(0.08285107561837357, 0.3103524510337844, 0.053145049844816945),
      ],
    },
    {
      degree: 8,
      orbits: [
        triangleOrbit(0.14431560767778717, 1 / 3),
        triangleOrbit(0.09509163426728462, 0.4592925882927232),
        triangleOrbit(0.10321737053471824, 0.1705693077517602),
        triangleOrbit(0.03245849762319808, 0.05054722831703098),
        triangleOrbit(0.027230314174434993, 0.2631128296346381, 0.008394777409957605),
      ],
    },
  ],
  tetrahedron: [
    { degree: 1, orbits: [tetrahedronOrbit(1, 1 / 4)] },
    { degree: 2, orbits: [tetrahedronOrbit(1 / 4, (5 - Math.sqrt(5)) / 20)] },
    {
      degree: 3,
      orbits: [
        tetrahedronOrbit(0.1362178425370874, 0.3281633025163817),
        tetrahedronOrbit(0.1137821574629126, 0.1080472498984286),
      ],
    },
    {
      degree: 5,
      orbits: [
        tetrahedronOrbit(0.11268792571801585, 0.3108859192633006),
        tetrahedronOrbit(0.07349304311636196, 0.09273525031089122),
        tetrahedronOrbit(0.042546020777081466, 0.04550370412564965, 0.5 - 0.04550370412564965),
      ],
    },
    {
      degree: 6,
      orbits: [
        tetrahedronOrbit(0.039922750258167494, 0.21460287125915203),
        tetrahedronOrbit(0.010077211055320643, 0.04067395853461135),
        tetrahedronOrbit(0.055357181543654724, 0.3223378901422755),
        tetrahedronOrbit(27 / 560, 0.06366100187501753, 0.2696723314583158),
      ],
    },
  ],
};

/** Every order of the numbers, taking those that differ only by round-off as equal. */
function arrangements(numbers: number[]): number[][] {
  if (numbers.length === 0) return [[]];
  return numbers.flatMap((first, at) =>
    numbers.findIndex((other) => Math.abs(other - first) < 1e-12) < at
      ? []
      : arrangements(numbers.filter((_, other) => other !== at)).map((rest) => [first, ...rest]),
  );
}

/** The smallest tabulated rule of at least this degree, with weights that sum to 1. */
export function symmetricRule(shape: Shape, degree: number): { point: number[]; weight: number }[] | undefined {
  if (shape === "prism") {
    const { points, weights } = gaussJacobi((degree >> 1) + 1, 0);
    return symmetricRule("triangle", degree)?.flatMap(({ point, weight }) =>
      points.map((z, at) => ({ point: [...point, z], weight: weight * weights[at] })),
    );
  }
  return RULES[shape]
    ?.find((rule) => rule.degree >= degree)
    ?.orbits.flatMap(([weight, ...coordinates]) =>
      arrangements([...coordinates, 1 - sum(coordinates)]).map((point) => ({ point: point.slice(1), weight })),
    );
}
