// Brings layers and grids into the case's coordinate system. See docs/how-to/gis.md.

import { FormatError, type GisLayer, type Raster } from "@dualpore/io";
import type { Polyline } from "@dualpore/mesh";
import { pointText } from "../words.ts";
import { codeOf, loadSystems, type Move, metresBetween, type System, type Systems } from "./systems.ts";

/** What a case says of its coordinates. */
export interface FrameSpec {
  readonly crs?: string;
  readonly units?: { readonly length?: string };
}

const LENGTHS: readonly (readonly [spelling: RegExp, name: string, metres: number])[] = [
  [/^(m|met(re|er)s?)$/i, "metres", 1],
  [/^((us.?)?ft(.?us)?|f(oo|ee)t)$/i, "feet", 0.3048],
  [/^(km|kilomet(re|er)s?)$/i, "kilometres", 1000],
  [/^(cm|centimet(re|er)s?)$/i, "centimetres", 0.01],
];
const GIVE_CRS: string = `give the case a "crs", such as the site's UTM zone, into which it is then moved`;
/** The share by which a map's lengths may differ from those on the ground without a warning. */
const STRETCH: number = 0.01;

/** The one system of a case: its `crs`, or else that of the first file to name one. Faults are `FormatError`s. */
export class Frame {
  /** Set before any file is read. */
  spec: FrameSpec = {};
  private first?: { readonly crs: string; readonly file: string };

  constructor(private readonly warn: (warning: string) => void) {}

  /** The system that results name, by a code or in WKT. */
  get crs(): string | undefined {
    return this.spec.crs ?? this.first?.crs;
  }

  async layer(layer: GisLayer, file: string): Promise<GisLayer> {
    const drawn = layer.features.find(({ polygons, lines, points }) => polygons[0] ?? lines[0] ?? points[0]);
    const sample = (drawn?.polygons[0]?.[0][0] ?? drawn?.lines[0]?.[0] ?? drawn?.points[0])?.slice(0, 2);
    if (!sample) return layer;
    const guessed = layer.looksLikeDegrees && layer.crs === undefined;
    if (guessed && this.spec.crs === undefined)
      throw new FormatError(
        file,
        `its coordinates, such as ${pointText(sample)}, are longitude and latitude, and a mesh needs lengths; ` +
          `${GIVE_CRS}. If they are lengths already, save it as GeoJSON with "crs": null`,
      );
    if (guessed && !/json$/i.test(file)) this.warn(`${file} names no system, and is taken to be in degrees of WGS 84`);
    const crs = guessed ? "EPSG:4326" : (layer.crs ?? this.spec.crs);
    const moves = crs ? await this.movesOf(crs, file, sample, layer.looksLikeDegrees) : undefined;
    if (!moves) return layer;
    const moved = (path: Polyline): Polyline =>
      path.map((point) => {
        const place = moves.inward(point);
        if (place.every(Number.isFinite)) return [...place, ...point.slice(2)];
        throw new FormatError(file, `its point ${pointText(point)} has no place in ${this.crs}`);
      });
    const features = layer.features.map((feature) => ({
      ...feature,
      polygons: feature.polygons.map((rings) => rings.map(moved)),
      lines: feature.lines.map(moved),
      points: moved(feature.points),
    }));
    return { ...layer, features };
  }

  /** The grid keeps its cells, and each point is moved to it. */
  async raster(raster: Raster, crs: string, file: string): Promise<Raster> {
    const { min, max } = raster.bounds;
    const within = (shares: number[]): number[] => shares.map((share, k) => min[k] + share * (max[k] - min[k]));
    const moves = await this.movesOf(crs, file, within([0.5, 0.5]));
    if (!moves) return raster;
    const lattice = Array.from({ length: 81 }, (_, k) => moves.inward(within([(k % 9) / 8, Math.floor(k / 9) / 8])));
    const places = lattice.filter((place) => place.every(Number.isFinite));
    const extreme = (pick: typeof Math.min): number[] => [0, 1].map((axis) => pick(...places.map((at) => at[axis])));
    const outward = (x: number, y: number): [number, number] => moves.outward([x, y]) as [number, number];
    return {
      bounds: { min: extreme(Math.min), max: extreme(Math.max) },
      cellValue: (x, y) => raster.cellValue(...outward(x, y)),
      interpolate: (x, y) => raster.interpolate(...outward(x, y)),
    };
  }

  /** Undefined if the file's coordinates serve as they are. Only a layer says whether it `looksLikeDegrees`. */
  private async movesOf(
    crs: string,
    file: string,
    sample: readonly number[],
    looksLikeDegrees?: boolean,
  ): Promise<{ inward: Move; outward: Move } | undefined> {
    const refuse = (reason: string): never => {
      throw new FormatError(file, reason);
    };
    const systems = await loadSystems();
    const [own, homeCrs] = [systems.find(crs), this.crs ?? crs];
    const home = systems.find(homeCrs);
    if (looksLikeDegrees && !own?.inDegrees && !/^(LOCAL_CS|ENGCRS)/.test(crs))
      refuse(
        `it names ${own?.name ?? crs}, but its coordinates, such as ${pointText(sample)}, look like longitude and latitude`,
      );
    if (own?.inDegrees && (home?.inDegrees || this.spec.crs === undefined))
      refuse(
        `it is in ${own.name}, whose coordinates are longitude and latitude, and a mesh needs lengths; ${GIVE_CRS}`,
      );
    if (home?.inDegrees) refuse(`the case's crs, ${home.name}, is in degrees, and a mesh needs lengths`);
    if (own || codeOf(crs)) this.first ??= { crs, file };
    if (!own || !home) {
      const [from, to] = [codeOf(crs), codeOf(homeCrs)];
      // Codes are all that tells unknown systems apart.
      if (own?.inDegrees || (from && to && from !== to))
        refuse(
          `it cannot be moved from ${own?.name ?? crs} into ${homeCrs}, since ${own ? homeCrs : crs} is not a known system`,
        );
      this.warn(
        `${file}: ${own ? homeCrs : "its coordinate system"} is not known, so its coordinates are used as they are`,
      );
      return undefined;
    }
    this.checkUnit(home, file);
    const moves = systems.areOne(own, home, sample) ? undefined : this.between(own, home, sample, file, systems);
    if (looksLikeDegrees !== undefined) this.checkStretch(home, moves?.inward(sample) ?? sample);
    return moves;
  }

  private between(
    given: System,
    home: System,
    sample: readonly number[],
    file: string,
    systems: Systems,
  ): { inward: Move; outward: Move } {
    if (this.spec.crs === undefined)
      throw new FormatError(file, `it is in ${given.name}, but ${this.first?.file} is in ${home.name}; ${GIVE_CRS}`);
    const move = `the move from ${given.name} to ${home.name}`;
    const advice = `save the file in ${home.name} with a GIS`;
    const own = systems.identify(given, sample);
    if (!own) throw new FormatError(file, `${move} needs a projection that Dualpore cannot confirm; ${advice}`);
    if (own.datum !== home.datum && !(own.isTied && home.isTied))
      throw new FormatError(file, `${move} needs a shift between their datums, which Dualpore lacks; ${advice}`);
    if (own.datum !== home.datum)
      this.warn(`${file}: ${move} changes the datum, and may be some metres off; if that matters, ${advice}`);
    return { inward: systems.move(own, home), outward: systems.move(home, own) };
  }

  private checkUnit({ name, metres }: System, file: string): void {
    const has = LENGTHS.find(([, , each]) => Math.abs(each / metres - 1) < 1e-4)?.[1] ?? `units of ${metres} m`;
    const wanted = LENGTHS.find(([spelling]) => spelling.test(this.spec.units?.length ?? ""))?.[1];
    if (wanted && wanted !== has)
      throw new FormatError(
        file,
        `${name} is in ${has}, but units.length is in ${wanted}; give the case a "crs" in ${wanted}, or change its units`,
      );
    if (!wanted && metres !== 1)
      this.warn(`${name} is in ${has}, and so must all the case's lengths be; units.length confirms that`);
  }

  /** Web Mercator stretches lengths, and so does a zone far from its meridian. */
  private checkStretch({ name, metres, angles }: System, [x, y]: readonly number[]): void {
    const stretches = [angles([x + 1, y]), angles([x, y + 1])].map((to) => metres / metresBetween(angles([x, y]), to));
    const most = Math.max(...stretches.map((each) => Math.abs(each - 1)));
    if (most > STRETCH)
      this.warn(
        `lengths in ${name} differ by ${Math.round(100 * most)}% from those on the ground at the site; give the case a "crs" that suits it, such as its UTM zone`,
      );
  }
}
