import type { Mesh, NodalField } from "@dualpore/mesh";
import { colourMapOf, paletteOf, quantise } from "../image/colours.ts";
import { imageElement, packImage } from "../image/png.ts";
import type { FieldMapOptions, PartMapOptions } from "../options.ts";
import { type Scene, sceneOf } from "../scene/scene.ts";
import { arrowElements } from "./arrows.ts";
import { contourElements } from "./contours.ts";
import { coverOf } from "./cover.ts";
import { framedMap } from "./frame.ts";
import { isCoarse, overlayElements } from "./lines.ts";
import { partsOf } from "./parts.ts";
import { intervalMap, profileChart, profileOf } from "./profile.ts";
import { colourScale, componentOf, extentOf, fieldExtent, highestOrder, imageValues } from "./values.ts";

const overlays = new WeakMap<Scene, { key: string; markup: string }>();

/** What lies over the colours, which is the same for every field of a scene. */
export function fieldOverlay(scene: Scene, { meshLines, maxImageBytes }: FieldMapOptions): string {
  const key = `${meshLines} ${maxImageBytes}`;
  let overlay = overlays.get(scene);
  if (overlay?.key !== key) {
    overlay = { key, markup: overlayElements(scene, (meshLines ?? isCoarse(scene)) ? 0.4 : 0, maxImageBytes) };
    overlays.set(scene, overlay);
  }
  return overlay.markup;
}

/**
 * Draws a field cell by cell, with axes and a colour bar, as a standalone SVG whose size does not grow with the mesh.
 * A 3D field shows on its surface or on a `cut`, and a 1D field as a curve.
 */
export function fieldMap(field: NodalField, options: FieldMapOptions = {}): string {
  if (field.mesh.dim === 1) {
    const [{ canvas }, [curve]] = profileChart([profileOf(field, options)], options);
    canvas.add(canvas.clipped(curve));
    return canvas.finish(options.title, options.title ?? options.label);
  }
  const component = componentOf(field, options);
  const arrows = options.arrows === true ? field : options.arrows || undefined;
  const scene = sceneOf(field.mesh, Math.max(highestOrder(field), highestOrder(arrows ?? field)), options);
  const [whole, cover] = [imageValues(scene, field, component), coverOf(scene, options)];
  const values = cover ? whole.map((v: number, i: number): number => (cover.hidden[i] ? Number.NaN : v)) : whole;
  const isSeen = cover && values.some((v: number): boolean => v > (options.log ? 0 : -Infinity));
  const scale = colourScale(isSeen ? extentOf(values) : fieldExtent(field, component, whole), options);
  const { constant } = scale;
  const shown = constant === undefined ? values : values.map((v: number): number => (Number.isNaN(v) ? v : constant));
  const image = packImage(quantise(shown, scale), scene.raster, options.maxImageBytes);
  const [contours, above] = options.contours
    ? contourElements(scene, shown, options.contours, options.markers ?? [])
    : ["", ""];
  const content =
    imageElement(image, paletteOf(colourMapOf(options.colourMap)), scene.view) +
    (cover?.markup ?? "") +
    fieldOverlay(scene, options) +
    contours +
    (arrows ? arrowElements(scene, arrows) : "");
  return framedMap(scene, content, options, scale, 0, { above, entries: cover?.entries });
}

/** Draws a mesh's cells (in 3D, those on its surface or on a `cut`) and any of its parts, as a standalone SVG. */
export function meshMap(mesh: Mesh, options: PartMapOptions = {}): string {
  if (mesh.dim === 1) return intervalMap(mesh, options);
  const scene = sceneOf(mesh, 1, options);
  const { fill, entries } = partsOf(scene, options);
  const opacity = options.meshLines !== "faint" ? 0.8 : isCoarse(scene, 25) ? 0.15 : 0;
  return framedMap(scene, fill + overlayElements(scene, opacity), options, undefined, 0, { entries });
}
