// What a coordinate system's definition says. The libraries load only when a file or a case names a system.

export type Move = (point: readonly number[]) => number[];

export interface System {
  /** As the case or a file has it. */
  readonly name: string;
  /** In PROJ's words or in WKT. */
  readonly definition: string;
  /** Whether its definition comes from the tables of EPSG codes. */
  readonly isCoded: boolean;
  /** Whether its projection is one of those that proj4 reads rightly from any program's WKT. */
  readonly isCommon: boolean;
  readonly inDegrees: boolean;
  /** It is -1 where x counts to the west and y to the south, as in South Africa, which proj4 leaves to its caller. */
  readonly sign: number;
  /** Of its ellipsoid's equator. */
  readonly radius: number;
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
  /** Whether coordinates near a point serve in both systems. */
  areOne(one: System, other: System, point: readonly number[]): boolean;
  /**
   * A .prj file states no shift of its datum. This takes it from the codes that draw the same map near a point, if they
   * agree on it. It gives undefined for a rare projection that no code confirms.
   */
  identify(system: System, point: readonly number[]): System | undefined;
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
/** Tables give one datum several shifts to WGS 84, which differ by up to so many metres. */
const SHIFTS_DIFFER: number = 15;
/** Two formulas for one map, as there are for Switzerland's, differ by up to so many metres. */
const FORMULAS_DIFFER: number = 0.5;
/** Greece's map has the ellipsoid and the projection of Lithuania's, so only its name tells that its datum is 300 m off. */
const NEAR_WGS84: RegExp = /WGS|ETRS|EUREF|Terrestrial|1983|NAD83|GDA|SIRGAS|RGF|SWEREF|JGD|2000|POSGAR|Hartebees/i;
const COMMON: readonly string[] = ["longlat", "tmerc", "etmerc", "utm", "lcc", "aea", "laea", "merc"];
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

function systemOf(name: string, definition: string, isCoded: boolean, projection: Projection): System {
  const { names, axis, a, b, to_meter: metres = 1, from_greenwich: meridian = 0, datum } = projection;
  const shift = datum.datum_params?.some(Number) ? datum.datum_params : [];
  const [inDegrees, sign] = [names.includes("longlat"), axis.startsWith("ws") ? -1 : 1];
  const unit = inDegrees ? Math.PI / 180 : metres * sign;
  return {
    name,
    definition,
    isCoded,
    inDegrees,
    metres,
    sign,
    isCommon: names.some((each) => COMMON.includes(each)),
    radius: a,
    // Web Mercator is drawn on a sphere, but its angles are those of WGS 84.
    datum: `${(b === RADIUS ? WGS84_POLAR_RADIUS : b).toFixed(4)} ${shift.map((each) => each.toPrecision(4))}`,
    // proj4 guesses the shift of WKT from its datum's name, and that of Belgium comes out 190 m wrong.
    isTied: /towgs84/i.test(definition) || (isCoded && datum.datum_params !== undefined) || a === RADIUS,
    angles([x, y]: readonly number[]): number[] {
      const found = projection.inverse({ x: x * unit, y: y * unit });
      return found ? [found.x + meridian, found.y] : NOWHERE;
    },
  };
}

/** Whether two systems give the same coordinates to a place, if their datums are the same. */
function drawAlike(one: System, other: System, point: readonly number[]): boolean {
  const isAlike = one.inDegrees === other.inDegrees && Math.abs(one.radius - other.radius) < 1;
  return isAlike && metresBetween(one.angles(point), other.angles(point)) < FORMULAS_DIFFER;
}

let loaded: Promise<Systems> | undefined;

export function loadSystems(): Promise<Systems> {
  loaded ??= load();
  return loaded;
}

async function load(): Promise<Systems> {
  const [{ default: proj4 }, { default: listed }, { toProj4 }] = await Promise.all([
    import("proj4"),
    import("proj4-list"),
    import("geotiff-geokeys-to-proj4"),
  ]);
  // The first table has the shifts of the older datums. The second has the newer codes, and the directions of the axes.
  const defined = (code: number): string => {
    const { proj4: newer, errors } = toProj4({ ProjectedCSTypeGeoKey: code });
    if (/axis=(sw|wn|nw)/.test(newer)) return "";
    const definition = listed[`EPSG:${code}`]?.[1] || (Object.keys(errors).length > 0 ? "" : newer);
    return definition.replace(/\+axis=ws\b/, "+axis=wsu").replace(/\+nadgrids=[^@]\S*/, "");
  };
  const find = (text: string): System | undefined => {
    const code = codeOf(text);
    const definition = code ? defined(code) : /[[+]/.test(text) ? text : "";
    const name = code ? `EPSG:${code}` : (/"([^"]*)"/.exec(text)?.[1] ?? text);
    try {
      const projection = proj4.Proj(definition) as unknown as Projection;
      return projection.names.includes("geocent")
        ? undefined
        : systemOf(name, definition, code !== undefined, projection);
    } catch {
      return undefined;
    }
  };
  const move = (from: System, to: System): Move => {
    const converter = proj4(from.definition, to.definition);
    return ([x, y]) => {
      try {
        return converter.forward([from.sign * x, from.sign * y])?.map((each) => to.sign * each) ?? NOWHERE;
      } catch {
        return NOWHERE;
      }
    };
  };
  const areOne = (one: System, other: System, point: readonly number[]): boolean => {
    if (one.definition === other.definition) return true;
    if (!drawAlike(one, other, point)) return false;
    if (![one, other].every(({ isCoded, isTied }) => isCoded && isTied)) return true;
    return metresBetween(other.angles(move(one, other)(point)), other.angles(point)) < SHIFTS_DIFFER;
  };
  let coded: System[] | undefined;
  const identify = (system: System, point: readonly number[]): System | undefined => {
    if (system.isCoded) return system;
    coded ??= Object.keys(listed).flatMap((code) => find(code) ?? []);
    const twins = coded.filter((each) => each.isTied && drawAlike(system, each, point));
    const isClear = twins.length > 0 && twins.every((twin) => areOne(twins[0], twin, point));
    if (twins.length === 0) return system.isCommon ? system : undefined;
    if (/towgs84/i.test(system.definition)) return system;
    if (isClear) return { ...twins[0], name: system.name };
    const datumName = /DATUM\["([^"]*)/.exec(system.definition)?.[1] ?? system.definition;
    return { ...system, isTied: system.isTied && NEAR_WGS84.test(datumName) };
  };
  return { find, move, areOne, identify };
}
