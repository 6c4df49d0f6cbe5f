// A solution's own fields are those of wells that are spread over discs. This adds what the discs leave out.

import { lagrangeBasis } from "@dualpore/basis";
import { memo } from "@dualpore/fem/internal";
import {
  cellShape,
  evaluateField,
  fieldAt,
  fromAllRanks,
  locatePoint,
  type Mesh,
  mapPoints,
  type NodalField,
  ownsCell,
  type ThinCells,
} from "@dualpore/mesh";
import { modelOf, wellSetting } from "../discretizations/index.ts";
import type { FlowModel } from "../model/model.ts";
import { lazyField } from "../problem/lazy-field.ts";
import type { FieldName, FlowMethod, FlowProblem, FlowSolution, NetworkName } from "../problem/problem.ts";
import { checkWell } from "../problem/well-keys.ts";
import type { WellModel } from "../processes/well.ts";
import { type Linearizing, linearizingAt } from "../water-table/wells.ts";
import type { Stratum } from "../wells/column.ts";
import { WellDisc } from "../wells/disc.ts";
import type { Point } from "../wells/geometry.ts";
import { fociOf, type WellFocus } from "../wells/resolution.ts";

/**
 * For each well at a point, where the cells should be smaller: so that its disc is clear of other rock, walls, sides and
 * wells, or so that they follow its ellipse in anisotropic rock. `soonest` tells how soon after a change of its rate a well is
 * read, by when that change must have crossed its disc. Collective on a part.
 */
export function wellFoci(
  problem: FlowProblem,
  method: FlowMethod = {},
  soonest?: (well: string) => number,
): Record<string, WellFocus[]> {
  const setting = wellSetting(problem, method);
  const foci = Object.entries(problem.wells ?? {}).flatMap(([name, well]) => {
    checkWell(problem, well, ["wells", name]);
    return well.boundary === undefined
      ? [[name, fociOf(new WellDisc(setting, well, ["wells", name]), soonest?.(name))]]
      : [];
  });
  return Object.fromEntries(foci);
}

/** The step of the differences that give a near field's gradient, as a share of the distance from the well. */
const STEP = 0.05;

const anchors = new WeakMap<WellDisc, number[][]>();

/** The middle of the screen in each stratum that it is open to. */
function anchorsOf(disc: WellDisc): number[][] {
  const { at = [], screen = [-Infinity, Infinity] } = disc.well;
  const within = (z: number, { bottom, top }: Stratum): number => Math.min(top, Math.max(bottom, z));
  return memo(anchors, disc, () =>
    disc.screened.map((rock) =>
      [...at, (within(screen[0], rock) + within(screen[1], rock)) / 2].slice(0, disc.mesh.dim),
    ),
  );
}

const rims = new WeakMap<Point, Point[]>();

/**
 * How far a pressure at an anchor lies above its mean on the disc's rim. A matrix that stores water and does not conduct
 * lags behind the fissures, and its near field by as much as this cone. Collective on a part.
 */
function coneIn(pressure: NodalField, { radius, stretch, direction: [cos, sin] }: WellDisc, anchor: Point): number {
  const [x, y, ...z] = anchor;
  const rim = memo(rims, anchor, () =>
    [radius, -radius].flatMap((r) => [
      [x + r * stretch * cos, y + r * stretch * sin, ...z],
      [x - (r / stretch) * sin, y + (r / stretch) * cos, ...z],
    ]),
  );
  const [centre, ...around] = [anchor, ...rim].flatMap((point) => fieldAt(pressure, point) ?? []);
  return around.reduce((sum, value) => sum + (centre - value) / around.length, 0);
}

/** What one well adds to the fields of a solution. */
class Correction {
  private known: number[][] | undefined;
  private knownLinearizing: Linearizing | undefined;

  constructor(
    readonly disc: WellDisc,
    private readonly well: WellModel,
    private readonly solution: FlowSolution,
    private readonly model: FlowModel,
  ) {
    // One rank alone may come to read it. Elsewhere most wells are never read at most steps.
    if (model.mesh.part) this.known = this.findScales();
  }

  private get linearizing(): Linearizing {
    this.knownLinearizing ??= linearizingAt(this.model.problem, anchorsOf(this.disc)[0]);
    return this.knownLinearizing;
  }

  /** For each network and anchor, the near field's scale. It makes the pressure at the anchor that on the well's face. */
  private findScales(): number[][] {
    const { disc, solution, model } = this;
    const { faceIn, layerSkin } = this.well;
    const { toPotential } = this.linearizing;
    const { nearField, screened, open } = disc;
    const [points, face] = [anchorsOf(disc), faceIn(solution.scalars ?? {})];
    const lengths = screened.map(({ bottom, top, screened }) => (top - bottom) * screened);
    const middle = points.reduce((sum, [, , z = 0], k) => sum + z * lengths[k], 0) / lengths.reduce((a, b) => a + b);
    const scales = open.map((network) =>
      points.map((point, k) => {
        const [, , z = 0] = point;
        const pressure = fieldAt(network === "macro" ? solution.p1 : solution.p2, point)?.[0] ?? face;
        const rise = toPotential(face + screened[k].lift * (z - middle), z) - toPotential(pressure, z);
        return rise / (nearField.correction(network, 0, z) + layerSkin);
      }),
    );
    const { symbols, storage, problem } = model;
    if (storage && problem.micro.storage && symbols.hasMicro && symbols.networks.length === 1)
      scales.push(points.map((point) => coneIn(solution.p2, disc, point) / nearField.cone(point[2] ?? 0)));
    return scales;
  }

  /** What a field gains at a point where its network has a `pressure`. No velocity is that of a place nearer to the well than `least`. */
  at(name: FieldName, point: Point, pressure: number, least = 0): number[] | undefined {
    const { nearField, wellRadius, well, column } = this.disc;
    const [x, y, z = 0] = point;
    const radius = Math.sqrt(this.disc.squaredDistance(x, y));
    const network = this.networkOf(name);
    if (radius >= nearField.reach || !network) return undefined;
    const gaps = anchorsOf(this.disc).map(([, , level = 0]) => Math.abs(level - z));
    this.known ??= this.findScales();
    const scale = (this.known[Number(name.endsWith("2"))] ?? this.known[0])[gaps.indexOf(Math.min(...gaps))];
    const { riseBy, thicknessAt } = this.linearizing;
    const rise = riseBy(pressure, scale * nearField.correction(network, radius, z));
    if (name.startsWith("p")) return [rise];
    if (radius < wellRadius) return undefined;
    const rock = column.strata.findLast(({ bottom }) => bottom <= z) ?? column.strata[0];
    const { plan, vertical } = rock[network];
    const r = Math.max(radius, least, wellRadius * Math.exp(STEP));
    const [outer, inner] = [STEP, -STEP].map((step) => nearField.correction(network, r * Math.exp(step), z));
    const [upper, lower] = [STEP, -STEP].map((step) => nearField.correction(network, r, z + step * r));
    const factor = -scale / (2 * STEP * r * rock.thickness * thicknessAt(pressure + rise));
    const outward = (factor * plan * (outer - inner)) / radius;
    const velocity = [outward * (x - (well.at?.[0] ?? 0)), outward * (y - (well.at?.[1] ?? 0))];
    return point.length === 3 ? [...velocity, factor * vertical * (upper - lower)] : velocity;
  }

  /** The network whose near field a field has. A matrix that does not conduct has that of the fissures. */
  private networkOf(name: FieldName): NetworkName | undefined {
    const { networks, hasMicro } = this.model.symbols;
    if (name.endsWith("1") || (name === "p2" && hasMicro && networks.length === 1)) return "macro";
    return networks.length > 1 ? "micro" : undefined;
  }
}

const corrections = new WeakMap<NodalField, Correction[]>();

function correctionsOf(solution: FlowSolution): Correction[] {
  const model = modelOf(solution);
  return memo(corrections, solution.p1, () =>
    model.wells.flatMap((well) => (well.disc ? [new Correction(well.disc, well, solution, model)] : [])),
  );
}

/** A velocity in a fracture without its part across, which thin cells stretch. Collective on a part. */
function withoutAcross(mesh: Mesh, point: readonly number[], velocity: readonly number[]): number[] {
  const { bulk, normals } = mesh.thin as ThinCells;
  const found = locatePoint(mesh, point);
  const first = found && ownsCell(mesh, found.cell) ? (found.cell - bulk.cellCount) * mesh.dim : undefined;
  const normal = fromAllRanks(
    mesh,
    first === undefined ? [] : Array.from(normals.subarray(first, first + mesh.dim)),
  ).flat();
  const across = velocity.reduce((sum, part, axis) => sum + part * normal[axis], 0);
  return velocity.map((part, axis) => part - across * normal[axis]);
}

function pressureOf({ p1, p2 }: FlowSolution, name: FieldName): NodalField {
  return name.endsWith("1") ? p1 : p2;
}

/** A field's components at a point, with the near field of any well that is spread over a disc there. Collective on a part. */
export function flowAt(solution: FlowSolution, name: FieldName, point: readonly number[]): number[] | undefined {
  const value = fieldAt(solution[name], point);
  if (value && "within" in point)
    return name.startsWith("u") ? withoutAcross(solution.problem.mesh, point, value) : value;
  for (const correction of value && solution.wells ? correctionsOf(solution) : []) {
    const gain = correction.at(name, point, fieldAt(pressureOf(solution, name), point)?.[0] ?? 0);
    if (!gain || !value || !isSeen(solution.problem, correction.disc, point)) continue;
    for (const [k, part] of gain.entries()) value[k] += part;
  }
  return value;
}

/** Whether no wall can stand between a well and a point near it. Collective on a part. */
function isSeen({ mesh, macro, micro }: FlowProblem, { cells }: WellDisc, point: readonly number[]): boolean {
  if (!(macro.walls?.length || micro.walls?.length)) return true;
  return fromAllRanks(mesh, cells.includes(locatePoint(mesh, point)?.cell ?? -1)).includes(true);
}

/** A network's pressure at a point, with the near field of a well that is spread over a disc there. */
export function pressureAt(solution: FlowSolution, network: NetworkName, point: readonly number[]): number | undefined {
  return flowAt(solution, network === "macro" ? "p1" : "p2", point)?.[0];
}

function correctedValues(solution: FlowSolution, name: FieldName, wells: readonly Correction[]): Float64Array {
  const field = solution[name];
  const { mesh, orders, cellOffsets, cellNodes, components } = field;
  const { dim } = mesh;
  const values = field.values.slice();
  for (const correction of wells) {
    const done = new Set<number>();
    for (const cell of correction.disc.cells) {
      const { nodes } = lagrangeBasis(cellShape(mesh, cell), orders[cell]);
      const [places, pressures] = [
        mapPoints(mesh, cell, nodes),
        evaluateField(pressureOf(solution, name), cell, nodes),
      ];
      for (let k = 0; k < places.length / dim; k++) {
        const node = cellNodes[cellOffsets[cell] + k];
        if (done.has(node)) continue;
        done.add(node);
        // A peak of speed that is narrower than a cell would colour all of the cell.
        const gain = correction.at(
          name,
          Array.from(places.subarray(k * dim, (k + 1) * dim)),
          pressures[k],
          correction.disc.width / 2,
        );
        for (const [c, part] of gain?.entries() ?? []) values[node * components + c] += part;
      }
    }
  }
  return values;
}

/** A field of a solution, with the near fields of wells at points added at its nodes. Collective on a part. */
export function withNearFields(solution: FlowSolution, name: FieldName): NodalField {
  const [field, wells] = [solution[name], solution.wells ? correctionsOf(solution) : []];
  return wells.length === 0 ? field : lazyField(field, () => correctedValues(solution, name, wells));
}
