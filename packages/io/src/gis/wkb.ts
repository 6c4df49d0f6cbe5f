const TYPES: readonly string[] = ["Point", "LineString", "Polygon"];
/** The numbers in a GeoPackage's box round a geometry, by the code in its header. */
const BOX_NUMBERS: readonly number[] = [0, 4, 6, 6, 8];

/**
 * A GeoPackage's geometry, which is a header and then ISO's well-known binary, as GeoJSON. An empty one is null, and one
 * with curves has `refuse` called.
 */
export function geometryOf(blob: Uint8Array, refuse: () => never): object | null {
  const view = new DataView(blob.buffer, blob.byteOffset, blob.length);
  const flags = view.getUint8(3);
  if (flags & 0x10) return null;
  let at = 8 + 8 * BOX_NUMBERS[(flags >> 1) & 7];
  const take = (bytes: number): number => {
    at += bytes;
    return at - bytes;
  };
  const geometry = (): object => {
    const little = view.getUint8(take(1)) === 1;
    const code = view.getUint32(take(4), little);
    // The thousands are 1 with heights, 2 with measures, and 3 with both.
    const [kind, extra] = [code % 1000, Math.floor(code / 1000)];
    if (kind < 1 || kind > 7 || extra > 3) refuse();
    const many = <Item>(read: () => Item): Item[] => {
      const items: Item[] = [];
      for (let left = view.getUint32(take(4), little); left > 0; left--) items.push(read());
      return items;
    };
    const number = (): number => view.getFloat64(take(8), little);
    const point = (): number[] => {
      const place = extra % 2 ? [number(), number(), number()] : [number(), number()];
      if (extra > 1) number();
      return place;
    };
    const path = (): number[][] => many(point);
    if (kind > 3) return { type: "GeometryCollection", geometries: many(geometry) };
    return { type: TYPES[kind - 1], coordinates: kind === 1 ? point() : kind === 2 ? path() : many(path) };
  };
  return geometry();
}
