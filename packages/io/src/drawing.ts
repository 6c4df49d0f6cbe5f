/** A line on a map or in space, or the outline of an area. */
export interface DrawnLine {
  /** Each has one to three coordinates. */
  readonly points: readonly (readonly number[])[];
  /** Whether it bounds an area. It then runs anticlockwise, and its last point is not its first again. */
  readonly closed?: boolean;
  /** Whether a closed one with no holes is a surface in a VTU file, and not only its rim. */
  readonly filled?: boolean;
  /** The rings that are cut out of that area. They run clockwise. */
  readonly holes?: readonly DrawnLine["points"][];
  readonly properties: Readonly<Record<string, string | number | null>>;
  /** Numbers for each point, by name. GeoJSON has no place for them. */
  readonly along?: Readonly<Record<string, readonly number[]>>;
}

/** A line's points with at least `dim` coordinates, with the first again if it is closed or has no other. */
export function pointsOf({ points, closed }: Pick<DrawnLine, "points" | "closed">, dim: number): number[][] {
  return [...points, ...(closed || points.length === 1 ? points.slice(0, 1) : [])].map((point) => {
    if (!point.every(Number.isFinite)) throw new RangeError(`a line has the point (${point.join(", ")})`);
    return [...point, 0, 0].slice(0, Math.max(dim, point.length));
  });
}

function geometryOf(line: DrawnLine): object {
  const points = pointsOf(line, 2);
  if (points.every((point) => `${point}` === `${points[0]}`)) return { type: "Point", coordinates: points[0] ?? [] };
  if (!line.closed) return { type: "LineString", coordinates: points };
  const holes = (line.holes ?? []).map((hole) => pointsOf({ points: hole, closed: true }, 2));
  return { type: "Polygon", coordinates: [points, ...holes] };
}

/**
 * Writes lines and areas as a GeoJSON feature collection, in their own coordinates. A line that stays in one place is
 * a point. `crs`, such as `EPSG:27700`, names their system in the way that QGIS and GDAL read.
 */
export function writeGeoJson(lines: readonly DrawnLine[], crs?: string): string {
  const features = lines.map((line, id) =>
    JSON.stringify({ type: "Feature", id, properties: line.properties, geometry: geometryOf(line) }),
  );
  const name = crs?.replace(/^(\w+):(\w+)$/, "urn:ogc:def:crs:$1::$2");
  const system = name ? `"crs":${JSON.stringify({ type: "name", properties: { name } })},` : "";
  return `{"type":"FeatureCollection",${system}"features":[\n${features.join(",\n")}\n]}\n`;
}
