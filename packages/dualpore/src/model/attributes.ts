// A property of the mesh's zones or lines, as a function of place. See docs/how-to/gis.md.

import type { GisFeature } from "@dualpore/io";
import type { Polygon, Polyline } from "@dualpore/mesh";
import type { CasePath } from "../input/issues.ts";
import { pointText, quote, suggest } from "../words.ts";
import type { Checker } from "./checker.ts";
import { Segments } from "./segments.ts";

type ValueAt = (x: number, y: number) => number;
type Fail = (message: string) => undefined;

/** A property as a number, which a column of text may hold too. */
export function numberIn(value: unknown): number | undefined {
  const number = typeof value === "string" && value.trim() ? Number(value) : value;
  return typeof number === "boolean" || Number.isFinite(number) ? Number(number) : undefined;
}

function propertyOf({ properties }: GisFeature, name: string): unknown {
  const key = Object.hasOwn(properties, name)
    ? name
    : Object.keys(properties).find((each) => each.toLowerCase() === name.toLowerCase());
  return key === undefined || properties[key] === "" ? undefined : (properties[key] ?? undefined);
}

/** Each feature's value, or NaN where it has none. Text in its place is a fault, and so is a property that all lack. */
function valuesOf(features: readonly GisFeature[], name: string, owner: string, fail: Fail): number[] | undefined {
  const given = features.map((feature) => propertyOf(feature, name));
  const text = given.findIndex((value) => value !== undefined && numberIn(value) === undefined);
  if (text >= 0)
    return fail(
      `the property ${quote(name)} of ${quote(features[text].name)} is ${quote(`${given[text]}`)}, which is not a number`,
    );
  if (given.some((value) => value !== undefined)) return given.map((value) => numberIn(value) ?? Number.NaN);
  const filled = features.flatMap((feature) =>
    Object.keys(feature.properties).filter((key) => propertyOf(feature, key) !== undefined),
  );
  return fail(`no ${owner} has a value of the property ${quote(name)}. ${suggest(name, [...new Set(filled)])}`);
}

const closed = (ring: Polyline): Polyline => [...ring, ...ring.slice(0, 1)];

function areaOf([outer]: Polygon): number {
  const [x0, y0] = outer[0] ?? [];
  const twice = outer.reduce((sum, [x, y], k) => {
    const [nextX, nextY] = outer[(k + 1) % outer.length];
    return sum + (x - x0) * (nextY - y0) - (nextX - x0) * (y - y0);
  }, 0);
  return Math.abs(twice) / 2;
}

function inZones(name: string, all: readonly GisFeature[], snap: number | undefined, fail: Fail): ValueAt | undefined {
  const zones = all.filter(({ polygons }) => polygons.length > 0);
  if (zones.length === 0) return fail("needs the polygons of a layer in mesh.shapes");
  const values = valuesOf(zones, name, "polygon", fail);
  if (!values) return undefined;
  // The smallest come first, so that a lens wins over the formation round it. Of two alike, the later wins.
  const parts = zones
    .flatMap((zone, k) => zone.polygons.map((rings) => ({ zone, rings, value: values[k], area: areaOf(rings) })))
    .reverse()
    .sort((a, b) => a.area - b.area);
  const [valued, lacking] = [false, true].map((lacks) => parts.filter(({ value }) => Number.isNaN(value) === lacks));
  const edgesOf = (some: typeof parts): Segments => new Segments(some.map(({ rings }) => rings.map(closed)));
  const [edges, others] = [edgesOf(valued), edgesOf(lacking)];
  const widest = parts[parts.length - 1];
  const width = Math.sqrt(parts.reduce((sum, { area }) => sum + area, 0));
  return (x, y) => {
    const holder = valued[edges.holder(x, y)];
    if (holder) return holder.value;
    // Meshing closes slivers between zones, and moves the outline a little.
    const [{ shape, distance }, bare] = [edges.nearest(x, y), lacking[others.holder(x, y)]];
    if (distance <= (bare && bare !== widest ? 1e-6 * width : (snap ?? width / 1200))) return valued[shape].value;
    const why = bare ? `it lies in ${quote(bare.zone.name)}, which has none` : "it lies in no polygon";
    return fail(`there is no value of the property ${quote(name)} at ${pointText([x, y])}: ${why}`) ?? Number.NaN;
  };
}

function alongLine(name: string, line: string, all: readonly GisFeature[], fail: Fail): ValueAt | undefined {
  const drawn = all.filter(({ lines, polygons }) => lines.length + polygons.length > 0);
  const exact = drawn.filter((feature) => feature.name === line);
  const named = exact.length > 0 ? exact : drawn.filter((each) => each.name.toLowerCase() === line.toLowerCase());
  if (named.length === 0) return fail(`${quote(line)} has no properties, since it is no feature of mesh.shapes`);
  // A polygon stands for its rim, unless lines have its name too.
  const features = named.some(({ lines }) => lines[0]) ? named.filter(({ lines }) => lines[0]) : named;
  const paths = features.map(({ lines, polygons }) => (lines[0] ? lines : polygons.flat().map(closed)));
  const segments = new Segments(paths);
  if (name.toLowerCase() === "z") {
    const points = paths.flat(2);
    const flat = points.find((point) => point.length < 3);
    const isOwn = !flat && points.some(([, , z]) => z !== 0);
    if (isOwn) return (x, y) => segments.nearest(x, y).height;
    // A GIS gives heights of 0 to a line that was drawn without any.
    if (features.every((feature) => propertyOf(feature, name) === undefined))
      return fail(
        flat
          ? `${quote(line)} has no height at ${pointText(flat)}`
          : `all the heights of ${quote(line)} are 0; if that is meant, write 0`,
      );
  }
  const values = valuesOf(features, name, `feature named ${quote(line)}`, fail);
  if (!values) return undefined;
  const bare = values.findIndex(Number.isNaN);
  if (bare < 0) return (x, y) => values[segments.nearest(x, y).shape];
  const start = pointText(paths[bare][0][0].slice(0, 2));
  return fail(`the part of ${quote(line)} that starts at ${start} has no value of the property ${quote(name)}`);
}

/**
 * A property of the smallest polygon that holds a point and has it. With a `line`, it is that of the nearest feature of that
 * name, whose heights are `z`. The first point that has no value is a fault, and all such points give NaN.
 */
export function attributeAt(
  name: string,
  line: string | undefined,
  path: CasePath,
  checker: Checker,
): ValueAt | undefined {
  const { features = [], snap } = checker.layers ?? {};
  let hasFailed = false;
  const fail: Fail = (message) => {
    if (!hasFailed) checker.fail(path, message);
    hasFailed = true;
  };
  return line === undefined ? inZones(name, features, snap, fail) : alongLine(name, line, features, fail);
}
