// What a well that is spread over a disc leaves out: the difference between the steady flows to the true well and to the
// disc, in rock that is everywhere as it is in the well's column. Pressures are in units of Q / (2π K L), and radii are
// those of the plane in which the rock is isotropic. See docs/methods/flow.md.

import {
  CELLS,
  coefficient,
  component,
  createSpace,
  type Expression,
  type Field,
  grad,
  integral,
  known,
  namedBoundary,
  scalarField,
  solveForm,
  type Term,
  test,
  total,
  trial,
} from "@dualpore/fem";
import { boxMesh, fieldAt, type Mesh, type NodalField } from "@dualpore/mesh";
import type { NetworkName } from "../problem/problem.ts";
import type { Column, Stratum } from "./column.ts";

export interface NearField {
  /** The rise from the rock's mean pressure in the disc to the well's. */
  readonly resistance: number;
  /** The radius beyond which there is no correction. */
  readonly reach: number;
  /** How far the spread well's pressure on its axis lies above that at the disc's rim. */
  cone(z: number): number;
  /** The true pressure less that of the spread well, at a radius within its reach. */
  correction(network: NetworkName, radius: number, z: number): number;
}

export interface SpreadWell extends Column {
  readonly wellRadius: number;
  readonly discRadius: number;
  readonly screen: readonly number[];
  readonly open: readonly NetworkName[];
  /** The networks that conduct. */
  readonly networks: readonly NetworkName[];
  /** The pressure's order, if it is continuous. The spread well is then as blunt along z as the mesh's own layers make it. */
  readonly continuousOrder: number | undefined;
}

/** The mean of ln(distance / radius) between two points of the disc, each drawn by its weight. */
const MEAN_LOG = -73 / 120;
/** Exchange or leakage counts once it takes this share of what the disc conducts. */
const FAINT = 0.01;
/** The section's outer radius, and the inner one for the spread well, in radii of the disc. */
const [OUTER, INNER] = [4, 0.02];
/** Beside the rock's, the conductance of a face that is held. */
const HELD = 1e6;

/** The disc's weight at a share of its radius. Its mean over the disc is one. */
export function bell(squaredShare: number): number {
  return 3 * Math.max(0, 1 - squaredShare) ** 2;
}

/** Thiem's solution, which holds if the flow is level and nothing feeds it within the disc. */
function thiem({ wellRadius, discRadius, open }: SpreadWell): NearField {
  return {
    resistance: Math.log(discRadius / wellRadius) + MEAN_LOG,
    reach: discRadius,
    cone: () => 11 / 12,
    correction(network, radius) {
      const s = (radius / discRadius) ** 2;
      const spread = 1.5 * (1 - s) - 0.75 * (1 - s * s) + (1 - s ** 3) / 6;
      return open.includes(network) ? Math.log(discRadius / Math.max(radius, wellRadius)) - spread : 0;
    },
  };
}

function isLevelAndUnfed({ strata, ends, screen, discRadius, open, networks }: SpreadWell): boolean {
  const isFed = (rock: Stratum, network: NetworkName): boolean =>
    (rock[network].leak + (open.length < networks.length ? rock.exchange : 0)) * discRadius ** 2 >
    FAINT * rock[network].plan;
  return (
    ends.flat().every((conductance) => conductance === 0) &&
    strata.every((rock) => isOpen(rock, screen) && !networks.some((network) => isFed(rock, network)))
  );
}

function isOpen({ bottom, top }: Stratum, screen: readonly number[]): boolean {
  const slack = 1e-6 * (top - bottom);
  return screen[0] <= bottom + slack && top - slack <= screen[1];
}

/** The strata, cut at the screen's tips and at open ends of the column, and at distances from those that double. */
function graded({ strata, ends, screen, wellRadius }: SpreadWell): Stratum[] {
  const offsets = Array.from({ length: 24 }, (_, k) => (wellRadius / 16) * 2 ** k);
  const [lowest, highest] = [strata[0].bottom, strata[strata.length - 1].top];
  const tips = [
    ...screen.filter((z) => lowest < z && z < highest),
    ...[lowest, highest].filter((_, end) => ends.some((each) => each[end] > 0)),
  ];
  const cuts = tips.flatMap((z) => [z, ...offsets.flatMap((offset) => [z - offset, z + offset])]).sort((a, b) => a - b);
  return strata.flatMap((rock) => {
    const levels = [rock.bottom];
    for (const z of cuts) if (Math.min(z - levels[levels.length - 1], rock.top - z) > wellRadius / 1e3) levels.push(z);
    return levels.map((bottom, k) => ({ ...rock, bottom, top: levels[k + 1] ?? rock.top }));
  });
}

/** An axisymmetric section, on a grid whose x is ln r and whose y counts the strata. */
class Section {
  readonly mesh: Mesh;
  private readonly fields: Field[];
  /** r² in each cell's volume, which its radial flow lacks. */
  private readonly square: Expression = coefficient((x) => Math.exp(2 * x));
  private readonly height: Expression;

  constructor(
    private readonly well: SpreadWell,
    private readonly strata: readonly Stratum[],
    private readonly inner: number,
    order: number,
  ) {
    const length = Math.log((OUTER * well.discRadius) / inner);
    const divisions = [Math.ceil(length * (order === 1 ? 12 : 3)), strata.length];
    const origin = [Math.log(inner), 0];
    this.mesh = boxMesh({ origin, lengths: [length, strata.length], divisions, cell: "quadrilateral" });
    const space = createSpace(this.mesh, order, { continuous: true });
    this.fields = well.networks.map(() => scalarField(space));
    this.height = this.of(({ bottom, top }) => top - bottom);
  }

  /** A value for each stratum. */
  of(value: (rock: Stratum) => number): Expression {
    const values = this.strata.map(value);
    return coefficient((_, y) => values[Math.min(values.length - 1, Math.max(0, Math.floor(y)))]);
  }

  /** Each network's pressure, where the open ones have a `source`, given as a term of their pressure and its test function. */
  solve(source: (network: NetworkName, p: Expression, q: Expression) => Term): NodalField[] {
    const { mesh, fields, height, square, well } = this;
    const [volume, cells] = [square.times(height), { ...CELLS, degree: 6 }];
    const terms = well.networks.flatMap((network, k) => {
      const [p, q, other] = [trial(fields[k]), test(fields[k]), trial(fields[1 - k] ?? fields[k])];
      const along = (axis: number): Expression => component(grad(p), axis).times(component(grad(q), axis));
      const vertical = this.of((rock) => rock[network].vertical).over(height);
      const radial = along(0)
        .times(this.of((rock) => rock[network].plan))
        .times(height);
      const lost = p
        .times(this.of((rock) => rock[network].leak))
        .plus(p.minus(other).times(this.of((rock) => rock.exchange)));
      const ends = ["bottom", "top"].map((side, end) => {
        const rock = this.strata.at(-end) as Stratum;
        const conductance = Math.min(well.ends[k][end], (HELD * rock[network].vertical) / (rock.top - rock.bottom));
        return integral(namedBoundary(mesh, side), p.times(q).times(square).times(conductance));
      });
      return [
        integral(cells, radial.plus(along(1).times(vertical).times(square)).plus(q.times(lost).times(volume))),
        ...ends,
        ...(well.open.includes(network) ? [source(network, p, q)] : []),
      ];
    });
    const dirichlet = fields.map((field) => ({ field, on: namedBoundary(mesh, "right"), value: 0 }));
    return [...solveForm(fields, terms, { dirichlet }).fields];
  }

  valueAt(field: NodalField, radius: number, z: number): number {
    const { strata } = this;
    const row = Math.max(
      0,
      strata.findLastIndex(({ bottom }) => bottom <= z),
    );
    const share = Math.min(1, Math.max(0, (z - strata[row].bottom) / (strata[row].top - strata[row].bottom)));
    return fieldAt(field, [Math.log(Math.max(radius, this.inner)), row + share])?.[0] ?? 0;
  }
}

/** Solves for both flows by finite elements. */
function computed(well: SpreadWell): NearField {
  const { wellRadius, discRadius, screen, open, networks, continuousOrder } = well;
  const fine = graded(well);
  const sharp = new Section(well, fine, wellRadius, 2);
  const blunt = new Section(well, continuousOrder ? well.strata : fine, INNER * discRadius, continuousOrder ?? 2);
  const drawn = (rock: Stratum, network: NetworkName): number => rock[network].plan * (rock.top - rock.bottom);
  const sumOver = (
    section: Section,
    fields: NodalField[],
    term: (network: NetworkName, p: Expression) => Term,
  ): number =>
    total(
      section.mesh,
      open.map((network) => term(network, known(fields[networks.indexOf(network)]))),
    );

  const onFace = (network: NetworkName, rate: Expression): Term =>
    integral(
      namedBoundary(sharp.mesh, "left"),
      rate.times(sharp.of((rock) => HELD * drawn(rock, network) * Number(isOpen(rock, screen)))),
    );
  const held = sharp.solve((network, p, q) => onFace(network, q.times(p.minus(1))));
  const heldRate = -sumOver(sharp, held, (network, p) => onFace(network, p.minus(1)));

  const weight = coefficient((x) => {
    const squaredShare = Math.exp(2 * x) / discRadius ** 2;
    return 2 * squaredShare * bell(squaredShare);
  });
  const inDisc = (network: NetworkName, value: Expression): Term =>
    integral(
      { ...CELLS, degree: 8 },
      value.times(weight).times(blunt.of((rock) => drawn(rock, network) * rock.screened)),
    );
  const spread = blunt.solve((network, _, q) => inDisc(network, q.times(-1)));
  const rate = sumOver(blunt, spread, (network) => inDisc(network, coefficient(1)));
  const face = rate / heldRate;
  return {
    resistance: face - sumOver(blunt, spread, inDisc) / rate,
    reach: (OUTER - 1) * discRadius,
    cone: (z) => blunt.valueAt(spread[0], 0, z) - blunt.valueAt(spread[0], discRadius, z),
    correction(network, radius, z) {
      const k = networks.indexOf(network);
      return face * sharp.valueAt(held[k], radius, z) - blunt.valueAt(spread[k], radius, z);
    },
  };
}

export function nearFieldOf(well: SpreadWell): NearField {
  return isLevelAndUnfed(well) ? thiem(well) : computed(well);
}
