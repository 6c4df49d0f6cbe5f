import type { Mesh, NodalField } from "@dualpore/mesh";
import { formatNumber } from "@dualpore/plot";
import { button, byId, input, oncePerFrame } from "../dom.ts";
import type { Download } from "../run/downloads.ts";
import type { Run } from "../run/runs.ts";
import type { Frame } from "../worker/protocol.ts";
import { type Camera, homeCamera, type Vector } from "./camera.ts";
import { drawColourBar } from "./colour-bar.ts";
import { Controls, type Look } from "./controls.ts";
import { Domain } from "./domain.ts";
import { type Steering, steer } from "./gestures.ts";
import { HistoryPlot } from "./history.ts";
import { Pane } from "./pane.ts";
import { type Curve, Profile } from "./profile.ts";
import { isPeaked, largestSize, type Scalar, scaleFor } from "./quantity.ts";
import { Timeline } from "./timeline.ts";

/** The parts of the display that can be redone alone. */
type Part = "values" | "plot" | "map" | "readout";

const EVERYTHING: readonly Part[] = ["values", "plot", "map", "readout"];

/** The results on show: the maps with their controls, the timeline and the plots. */
export class Viewer {
  private runs: readonly Run[] = [];
  private mesh: Mesh | undefined;
  private domain: Domain | undefined;
  private camera = homeCamera(2);
  private pixel: readonly [number, number] | undefined;
  private offeredLines: Run["lines"] | null = null;
  private readonly panes: Pane[] = [];
  private readonly outdated = new Set<Part>();
  private readonly redraw = oncePerFrame((): void => this.draw());
  private readonly timeline = new Timeline((): void => this.update(...EVERYTHING));
  private readonly profile = new Profile((): void => this.update("plot", "map"));
  private readonly history = new HistoryPlot();
  private readonly controls = new Controls((id: keyof Look): void => {
    if (id === "stretch" && this.mesh) this.setMesh(this.mesh);
    this.update(...(id === "mesh" || id === "arrows" ? (["map"] as const) : EVERYTHING));
  });
  private readonly hasWebGl = document.createElement("canvas").getContext("webgl2") !== null;

  constructor() {
    button("home").onclick = (): void => this.look(homeCamera(this.domain?.dim ?? 2));
    const observer = new ResizeObserver((): void => this.update(...EVERYTHING));
    for (const id of ["panes", "plot"]) observer.observe(byId(id));
    if (!this.hasWebGl) byId("panes").textContent = "Maps need WebGL 2, which this browser does not offer.";
  }

  get downloads(): Download[] {
    const curves = this.curves();
    return [...(curves.length > 0 ? this.profile.downloads(curves, this.scalar) : []), ...this.history.downloads];
  }

  private get scalar(): Scalar {
    return { ...this.controls.scalar, units: this.runs[0]?.units };
  }

  /** Forgets the last case's view. */
  reset(look: Partial<Look>): void {
    this.controls.reset(look);
    this.profile.reset();
    this.domain = undefined;
    this.mesh = undefined;
  }

  /** Called again whenever the runs have grown. */
  show(runs: readonly Run[]): void {
    this.runs = runs;
    byId("results").classList.toggle("empty", runs.length === 0);
    this.history.offer(runs);
    const [first] = runs;
    this.timeline.offer(first);
    const frame = first?.frames[0];
    // A fit has only its plots, until its last run.
    byId("results").classList.toggle("fitting", first !== undefined && !frame);
    if (!frame) return;
    if (frame.mesh !== this.mesh) {
      this.setMesh(frame.mesh);
      this.controls.offer(frame);
      this.offeredLines = null;
    }
    if (this.domain && first.lines !== this.offeredLines) this.profile.offer(first.lines ?? new Map(), this.domain);
    this.offeredLines = first.lines;
  }

  /** The camera stays where it is for as long as the domain does, so that a change to the case is easy to follow. */
  private setMesh(mesh: Mesh): void {
    const domain = new Domain(mesh, this.controls.look.stretch);
    if (domain.half.join() !== this.domain?.half.join()) this.camera = homeCamera(mesh.dim);
    this.mesh = mesh;
    this.domain = domain;
    byId("results").dataset.dim = String(mesh.dim);
  }

  /** The runs that have reached the timeline's frame. */
  private curves(): Curve[] {
    const { index } = this.timeline;
    const time = this.runs[0]?.frames[index]?.time ?? 0;
    return this.runs.flatMap(({ label, frames }: Run): Curve[] => {
      // Runs that choose their own steps have frames at different times.
      const frame = frames.find((each: Frame): boolean => (each.time ?? 0) >= time);
      if (!frame) return [];
      return [{ label: frame.time && frame.time !== time ? `${label} at ${formatNumber(frame.time)}` : label, frame }];
    });
  }

  private update(...parts: Part[]): void {
    for (const part of parts) this.outdated.add(part);
    byId("results").ariaBusy = "true";
    this.redraw();
  }

  private look(camera: Camera): void {
    this.camera = camera;
    this.update("map", "readout");
  }

  private draw(): void {
    const { domain, camera, outdated } = this;
    const curves = this.curves();
    if (domain && curves.length > 0) {
      const [{ look }, { scalar }, [{ landmarks }]] = [this.controls, this, this.runs];
      const mapped = domain.dim > 1 && this.hasWebGl;
      if (outdated.has("values")) this.controls.fit(domain);
      if (outdated.has("values") && mapped) this.colour(curves, domain);
      if (outdated.has("plot")) this.profile.draw(curves, scalar);
      for (const pane of this.panes.slice(0, mapped ? curves.length : 0)) {
        if (outdated.has("map"))
          pane.draw({ camera, mesh: look.mesh, arrows: look.arrows, line: this.profile.ends, landmarks });
        if (outdated.has("readout")) pane.read(camera, this.pixel);
      }
    }
    outdated.clear();
    byId("results").ariaBusy = "false";
  }

  /** Gives each run a pane, and all the panes one colour scale. */
  private colour(curves: readonly Curve[], domain: Domain): void {
    const [{ look }, { scalar }] = [this.controls, this];
    const plane = this.controls.plane(domain);
    while (this.panes.length < curves.length) this.addPane();
    for (const [i, pane] of this.panes.entries()) pane.root.hidden = i >= curves.length;
    const holder = byId("panes");
    holder.classList.toggle(
      "stacked",
      domain.dim === 2 && domain.half[0] / domain.half[1] > holder.clientWidth / holder.clientHeight,
    );
    const values = curves.flatMap((curve: Curve, i: number): Float64Array[] =>
      this.panes[i].set({ ...curve, scalar, domain, plane }),
    );
    const fields = Object.keys(scalar.quantity.terms).map((name: string): NodalField => curves[0].frame.fields[name]);
    const size = Math.max(...fields.map((field: NodalField): number => largestSize(field.values)));
    const scale = scaleFor(values, size, scalar.quantity.colours, look.log ?? isPeaked(scalar, values[0]));
    input("log").checked = scale.log;
    for (const pane of this.panes.slice(0, curves.length)) pane.colour(scale);
    drawColourBar(scalar, scale, values);
  }

  private addPane(): void {
    const pane = new Pane();
    this.panes.push(pane);
    byId("panes").append(pane.root);
    steer(pane.area, {
      state: (): ReturnType<Steering["state"]> => {
        const view = pane.view(this.camera);
        return view && this.domain && { camera: this.camera, view, dim: this.domain.dim };
      },
      look: (camera: Camera): void => this.look(camera),
      point: (pixel?: readonly [number, number]): void => {
        this.pixel = pixel;
        this.update("readout");
      },
      moveLineEnd: (end: number, local: Vector): void => {
        const { domain, camera } = this;
        const round = (value: number, axis: number): number => domain?.rounded(value, axis, camera.zoom) ?? value;
        if (domain) this.profile.moveEnd(end, domain.world(local).map(round));
      },
    });
  }
}
