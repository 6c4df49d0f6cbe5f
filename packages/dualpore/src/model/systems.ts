// What a coordinate system's definition says. The libraries load only when a file or a case names a system.

export type Move = (point: readonly number[]) => number[];

export interface System {
  /** As the case or a file has it. */
  readonly name: string;
  /** In PROJ's words or in WKT. */
  readonly definition: string;
  readonly inDegrees: boolean;
  /** The length of its unit. */
  readonly metres: number;
  /** Equal for two systems whose ellipsoids, and shifts to WGS 84, are equal. */
  readonly datum: string;
  /** Whether its datum's shift to WGS 84 is known. */
  readonly isTied: boolean;
  /** Longitude and latitude on its own datum, in radians. */
  readonly angles: Move;
}

export interface Systems {
  /** Takes a code in any spelling, WKT or PROJ's words. A system that is unknown, or is no map's, gives undefined. */
  find(text: string): System | undefined;
  /** A point that has no place in the other system becomes NaN. */
  move(from: System, to: System): Move;
}

/** The members of proj4's projections that its types leave out. */
interface Projection {
  readonly names: readonly string[];
  readonly axis: string;
  readonly a: number;
  readonly b: number;
  readonly to_meter?: number;
  readonly from_greenwich?: number;
  readonly datum: { readonly datum_params?: readonly number[] };
  inverse(point: { x: number; y: number }): { x: number; y: number } | null;
}

/** Datums on an ellipsoid of this radius that state no shift lie within about 2 m of WGS 84. */
const RADIUS: number = 6378137;
const WGS84_POLAR_RADIUS: number = 6356752.3142;
const ECCENTRICITY_SQUARED: number = 0.00669438;
const NOWHERE: number[] = [Number.NaN, Number.NaN];

/** The EPSG code in a name. A system with heights lists that of the map first. */
export function codeOf(name: string): number | undefined {
  if (name.includes("[")) return undefined;
  if (/CRS:?(84|83|27)$/i.test(name)) return { 84: 4326, 83: 4269, 27: 4267 }[name.slice(-2)];
  return Number(/EPSG\W+(?:[\d.]+[:/])?(\d+)/i.exec(name)?.[1].replace(/^900913$/, "3857")) || undefined;
}

/** The metres on the ground between two nearby places, each given by its angles. */
export function metresBetween([east, north]: readonly number[], other: readonly number[]): number {
  const w = 1 - ECCENTRICITY_SQUARED * Math.sin(north) ** 2;
  const across = ((other[0] - east) * Math.cos(north)) / Math.sqrt(w);
  return RADIUS * Math.hypot(across, ((other[1] - north) * (1 - ECCENTRICITY_SQUARED)) / w ** 1.5);
}

export async function loadSystems(): Promise<Systems> {
  const [{ default: proj4 }, { default: listed }, { toProj4 }] = await Promise.all([
    import("proj4"),
    import("proj4-list"),
    import("geotiff-geokeys-to-proj4"),
  ]);
  // The first table has the shifts of the older datums, and the second has the newer codes.
  const defined = (code: number): string => {
    if (listed[`EPSG:${code}`]?.[1]) return listed[`EPSG:${code}`][1];
    const { proj4: definition, errors } = toProj4({ ProjectedCSTypeGeoKey: code });
    return Object.keys(errors).length > 0 ? "" : definition;
  };
  const parsed = new Map<string, Projection>();
  /** South Africa's systems count to the west and the south, which proj4 leaves to its caller. */
  const signOf = ({ definition }: System): number => (parsed.get(definition)?.axis.startsWith("ws") ? -1 : 1);
  return {
    find(text: string): System | undefined {
      const code = codeOf(text);
      const definition = code ? defined(code).replace(/\+axis=ws\b/, "+axis=wsu") : /[[+]/.test(text) ? text : "";
      try {
        parsed.set(definition, proj4.Proj(definition) as unknown as Projection);
      } catch {
        return undefined;
      }
      const projection = parsed.get(definition) as Projection;
      if (projection.names.includes("geocent")) return undefined;
      const { a, b, to_meter: metres = 1, from_greenwich: meridian = 0, datum } = projection;
      const shift = datum.datum_params?.some(Number) ? datum.datum_params : [];
      const system: System = {
        name: code ? `EPSG:${code}` : (/"([^"]*)"/.exec(text)?.[1] ?? text),
        definition,
        inDegrees: projection.names.includes("longlat"),
        metres,
        // Web Mercator is drawn on a sphere, but its angles are those of WGS 84.
        datum: `${(b === RADIUS ? WGS84_POLAR_RADIUS : b).toFixed(4)} ${shift.map((each) => each.toPrecision(4))}`,
        isTied: datum.datum_params !== undefined || a === RADIUS,
        angles([x, y]: readonly number[]): number[] {
          const unit = system.inDegrees ? Math.PI / 180 : metres * signOf(system);
          const found = projection.inverse({ x: x * unit, y: y * unit });
          return found ? [found.x + meridian, found.y] : NOWHERE;
        },
      };
      return system;
    },
    move(from: System, to: System): Move {
      const [converter, before, after] = [proj4(from.definition, to.definition), signOf(from), signOf(to)];
      return ([x, y]) => {
        try {
          return converter.forward([before * x, before * y])?.map((each) => after * each) ?? NOWHERE;
        } catch {
          return NOWHERE;
        }
      };
    },
  };
}
