import type { NodalField } from "@dualpore/mesh";
import { type ColourScale, formatNumber, fractionOf } from "@dualpore/plot";
import { unitOfLabel } from "dualpore";
import { element } from "../dom.ts";
import type { Frame, Landmarks } from "../worker/protocol.ts";
import { type Camera, type Projection, projectionOf } from "./camera.ts";
import type { Domain } from "./domain.ts";
import { type Hit, hitAt, type Layer, pointOf, valueAt } from "./hits.ts";
import { arrows, landmarkMarks, lineMark, planeAxes, triad } from "./overlay.ts";
import { combine, flowOf, largestSize, type Scalar, scalarValues } from "./quantity.ts";
import { Scene } from "./scene.ts";
import { type Plane, type Surface, surfaceOf } from "./surface.ts";

/** What a pane shows, whatever the camera. */
export interface Subject {
  readonly label: string;
  readonly frame: Frame;
  readonly scalar: Scalar;
  readonly domain: Domain;
  readonly plane: Plane | undefined;
}

/** How it is shown. */
export interface Style {
  readonly camera: Camera;
  readonly mesh: boolean;
  readonly arrows: boolean;
  readonly landmarks?: Landmarks;
  readonly line: readonly (readonly number[])[];
}

/** Places may lie past the scale's ends, so that colours blend rightly between a point on it and one off it. */
function fractionsOf(values: Float64Array, scale: ColourScale): Float32Array {
  const fractions = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const fraction = fractionOf(scale, values[i]);
    fractions[i] = fraction > -1 ? Math.min(fraction, 2) : -1;
  }
  return fractions;
}

/** One run's map. */
export class Pane {
  readonly area = element("div", "area");
  private readonly title = element("h3", "");
  private readonly readout = element("output", "readout");
  private readonly overlay = element("div", "overlay");
  readonly root = element("div", "pane", this.title, this.readout, this.area);
  private readonly scene = new Scene(this.area);
  private subject: Subject | undefined;
  private surfaces: Surface[] = [];
  private values: Float64Array[] = [];
  private fractions: Float32Array[] = [];

  constructor() {
    this.area.append(this.overlay);
    this.area.tabIndex = 0;
    this.area.role = "application";
    this.area.ariaLabel = "Map. Arrow keys move it, plus and minus zoom, and 0 resets it.";
  }

  /** Gives the values on show, from which the caller makes the scale for `colour`. */
  set(subject: Subject): Float64Array[] {
    const { frame, domain, plane, scalar, label } = subject;
    const before = this.subject;
    const order = Math.max(...Object.values(frame.fields).map(({ orders }) => largestSize(orders)));
    const same = before?.frame.mesh === frame.mesh && before.domain === domain;
    const sameCut = same && before.plane?.axis === plane?.axis && before.plane?.at === plane?.at;
    if (!sameCut) this.surfaces = [same ? this.surfaces[0] : surfaceOf(frame.mesh, domain, order)];
    if (!sameCut && plane) this.surfaces.push(surfaceOf(frame.mesh, domain, order, plane));
    this.subject = subject;
    this.title.textContent = label;
    this.values = this.surfaces.map(({ sample }) => scalarValues(scalar, frame, sample));
    return this.values;
  }

  colour(scale: ColourScale): void {
    this.fractions = this.values.map((values: Float64Array): Float32Array => fractionsOf(values, scale));
  }

  view(camera: Camera): Projection | undefined {
    const { clientWidth: width, clientHeight: height } = this.area;
    return this.subject && width * height > 0
      ? projectionOf(camera, this.subject.domain.half, { width, height })
      : undefined;
  }

  draw(style: Style): void {
    const view = this.view(style.camera);
    if (!view || !this.subject) return;
    const { domain, frame, scalar } = this.subject;
    const layers = this.layers(this.subject, view);
    this.scene.draw(layers, this.fractions, scalar.quantity.colours, style.mesh, view);
    const velocityAt = (hit: Hit): Float64Array =>
      combine(flowOf(scalar.quantity, frame), frame, (field: NodalField): Float64Array => valueAt(field, hit));
    const marks =
      (style.landmarks && domain.dim === 2 ? landmarkMarks(style.landmarks, domain, view) : "") +
      (style.arrows ? arrows(layers, domain, view, velocityAt) : "") +
      lineMark(style.line, domain, view);
    this.overlay.innerHTML = `<svg class="axes">${domain.dim === 2 ? planeAxes(domain, view) : triad(view)}</svg><svg>${marks}</svg>`;
    for (const [i, name] of this.overlay.querySelectorAll(".well-name").entries())
      name.textContent = style.landmarks?.wells[i].name ?? "";
  }

  /** Writes the value at a pixel above the map. */
  read(camera: Camera, pixel: readonly [number, number] | undefined): void {
    const view = this.view(camera);
    const hit = view && pixel && this.subject && hitAt(this.layers(this.subject, view), view, ...pixel);
    if (!hit || !this.subject) return void this.readout.replaceChildren();
    const { scalar, frame, domain } = this.subject;
    const [value] = scalarValues(scalar, frame, (field: NodalField): Float64Array => valueAt(field, hit));
    const place = domain.pointText(domain.world(pointOf(hit)), camera.zoom);
    this.readout.replaceChildren(
      element(
        "b",
        "",
        `${scalar.label} = ${formatNumber(value, 6)} ${unitOfLabel(scalar.label, scalar.units) ?? ""}`.trim(),
      ),
      ` at ${place} ${scalar.units?.length ?? ""}`.trimEnd(),
    );
  }

  /** A cut takes away the part nearer the viewer, from whichever side that looks. */
  private layers({ plane, domain }: Subject, view: Projection): Layer[] {
    const [outside, section] = this.surfaces;
    if (!plane) return [{ surface: outside }];
    const { axis } = plane;
    const clip = {
      axis,
      at: domain.local(domain.min.with(axis, plane.at))[axis],
      sign: Math.sign(view.toward[axis]) || 1,
    };
    return [{ surface: outside, clip }, { surface: section }];
  }
}
