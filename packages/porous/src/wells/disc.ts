// A well that the mesh does not resolve is spread over a disc of a few cells. See docs/methods/flow.md.

import { AT_VERTICES, CELLS, coefficient, type Domain, type Expression, steady } from "@dualpore/fem";
import { lumpedDensity } from "@dualpore/fem/internal";
import type { Mesh } from "@dualpore/mesh";
import { NETWORKS } from "../problem/medium.ts";
import type { NetworkName, Well } from "../problem/problem.ts";
import { networksOf } from "../problem/well-keys.ts";
import { type Column, columnAt, planMobility, type Rock, type Stratum, type WellSetting } from "./column.ts";
import { cellNearWell, cellsWithin, type Point } from "./geometry.ts";
import { bell, type NearField, nearFieldOf } from "./near-field.ts";
import { type Obstacle, surroundingsOf } from "./surroundings.ts";

/** The disc's radius is at least this many cells, and this many radii of the well. */
const CELLS_ACROSS = 2;
/** Where the velocity is constant in each cell, it takes more cells to follow the cone within the disc. */
const LINEAR_CELLS_ACROSS = 3.5;
const LEAST_RADII = 3;
/**
 * Cells of fewer radii than this mean that something is close by. It may leave little drawdown, beside which the disc's own
 * error counts for more. So the disc then has this many times more cells across, as it has in anisotropic rock.
 */
const CLOSE = { radii: 6, fineness: 1.4 };
/** Cells that lie askew in anisotropic rock are too stiff, so their number across grows by this power of the stretch. */
const LOCKING = 0.75;

/** The disc of one well. In anisotropic rock it is an ellipse, which is a circle where the rock is stretched to be isotropic. */
export class WellDisc {
  readonly mesh: Mesh;
  readonly column: Column;
  /** The strata that its screen is open to. */
  readonly screened: readonly Stratum[];
  readonly open: readonly NetworkName[];
  readonly radius: number;
  /** That of the circle that draws as much as the well, where the rock is isotropic. */
  readonly wellRadius: number;
  /** The ellipse's longer half axis in radii, and its direction. */
  readonly stretch: number;
  readonly direction: Float64Array;
  /** The width of the cells at the well, and that below which the disc gets no smaller. */
  readonly width: number;
  readonly leastWidth: number;
  /** Where the mesh is made to suit it: its radius in widths, and how many times more slowly than elsewhere the cells grow. */
  readonly widths: number;
  readonly fineness: number;
  /** The cells that reach into it in plan, at any height, and that no wall hides from the well. */
  readonly cells: Int32Array;
  /** Those of them that are beside the screen. */
  readonly domain: Domain;
  /** Its weight, whose integral in plan is one along the screen. */
  readonly weight: Expression;
  /** The nearest thing within it that its near field knows nothing of. */
  readonly obstacle: Obstacle | undefined;
  /** Whether the well stands on a side of the mesh, or on a wall. */
  readonly isOnSide: boolean;
  /** The time that a change takes to cross it. Until then the well's pressure changes too little. */
  readonly delay: number;
  /** Over the saturated thickness of a map, this is what its water table adds to that time. */
  readonly drainingDelay: number;
  private readonly centre: Float64Array;
  private field: NearField | undefined;

  /** Collective on a part. */
  constructor(
    private readonly setting: WellSetting,
    readonly well: Well,
    path: readonly string[],
  ) {
    const { mesh, sourceCells, storageCells, velocityOrder } = setting.symbols;
    this.mesh = mesh;
    this.centre = Float64Array.from(well.at ?? []);
    this.open = networksOf(well);
    this.column = columnAt(setting, well, path);
    this.screened = this.column.strata.filter(({ screened }) => screened > 1e-9);
    const [xx, xy, yy] = (["xx", "xy", "yy"] as const).map((entry) =>
      this.sum((rock, network) => rock[network][entry]),
    );
    const [mean, half, angle] = [
      Math.sqrt(xx * yy - xy * xy),
      Math.hypot((xx - yy) / 2, xy),
      Math.atan2(2 * xy, xx - yy) / 2,
    ];
    this.stretch = Math.sqrt(((xx + yy) / 2 + half) / mean);
    this.direction = Float64Array.of(Math.cos(angle), Math.sin(angle));
    this.wellRadius = ((well.radius ?? 0) * (this.stretch + 1 / this.stretch)) / 2;
    const across = (velocityOrder === 0 ? LINEAR_CELLS_ACROSS : CELLS_ACROSS) * this.stretch;
    this.width = Math.max(...this.screened.map(({ width }) => width));
    this.fineness = Math.max(CLOSE.fineness, this.stretch ** LOCKING);
    this.widths = across * this.fineness;
    const widths = this.width < CLOSE.radii * (well.radius ?? 0) ? this.widths : across * this.stretch ** LOCKING;
    this.leastWidth = (LEAST_RADII * this.wellRadius) / this.widths;
    this.radius = widths * Math.max(this.width, this.leastWidth);
    const reach = this.radius * this.stretch;
    const within = cellsWithin(mesh, well, reach).filter((cell) => cellNearWell(mesh, cell, well).distance <= reach);
    ({ cells: this.cells, obstacle: this.obstacle, isOnSide: this.isOnSide } = surroundingsOf(setting, this, within));
    const screened = new Float64Array(mesh.cellCount);
    for (const cell of this.cells) screened[cell] = Math.max(0, cellNearWell(mesh, cell, well).screened);
    // Under a water table its terms are evaluated at each iteration, which takes a twentieth of the work at the vertices.
    const isLumped = typeof setting.problem.waterTable === "object" && storageCells.degree === AT_VERTICES;
    const degree = isLumped ? AT_VERTICES : sourceCells.degree;
    this.domain = { ...CELLS, subset: this.cells.filter((cell) => screened[cell] > 1e-9), degree };
    const inPlan = coefficient((x, y) => bell(this.squaredDistance(x, y) / this.radius ** 2));
    this.weight = steady(
      (isLumped ? lumpedDensity(inPlan, sourceCells.degree ?? 0) : inPlan)
        .times(coefficient(screened))
        .over(Math.PI * this.radius ** 2),
    );
    const conducted = this.sum((rock, network) => rock[network].plan) / this.radius ** 2;
    // The matrix's storage counts as far as the exchange can reach it within the disc.
    const reached = this.open.length > 1 ? 0 : Math.min(1, this.sum(({ exchange }) => exchange) / conducted);
    this.delay = this.sum((rock, network) => rock[network].storage + reached * rock.micro.storage) / conducted;
    this.drainingDelay = this.sum((rock, network) => rock[network].specificYield) / conducted;
  }

  get nearField(): NearField {
    const { column, wellRadius, radius, open, well } = this;
    const { networks, discontinuous, order } = this.setting.symbols;
    this.field ??= nearFieldOf({
      ...column,
      wellRadius,
      discRadius: radius,
      screen: well.screen ?? [-Infinity, Infinity],
      open,
      networks: NETWORKS.slice(0, networks.length),
      continuousOrder: discontinuous || this.mesh.dim < 3 ? undefined : order,
    });
    return this.field;
  }

  /** 2π K times the weight. */
  drawing(K: Expression): Expression {
    return planMobility(K, this.mesh.dim).times(this.weight.times(2 * Math.PI));
  }

  /** A point's place from the well, where the rock is stretched to be isotropic. */
  stretched([x, y, z]: Point): Point {
    return [this.along(x, y), this.across(x, y), z];
  }

  squaredDistance(x: number, y: number): number {
    return this.along(x, y) ** 2 + this.across(x, y) ** 2;
  }

  private along(x: number, y: number): number {
    const { centre, direction, stretch } = this;
    return ((x - centre[0]) * direction[0] + (y - centre[1]) * direction[1]) / stretch;
  }

  private across(x: number, y: number): number {
    const { centre, direction, stretch } = this;
    return ((y - centre[1]) * direction[0] - (x - centre[0]) * direction[1]) * stretch;
  }

  /** An integral along the screen, summed over the networks that it is open to. */
  private sum(value: (rock: Rock, network: NetworkName) => number): number {
    const parts = this.screened.flatMap((rock) =>
      this.open.map((network) => value(rock, network) * (rock.top - rock.bottom) * rock.screened),
    );
    return parts.reduce((sum, part) => sum + part, 0);
  }
}
