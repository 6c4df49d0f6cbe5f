import { button, byId, notify } from "../dom.ts";
import type { Box } from "../worker/protocol.ts";
import type { Editor } from "./editor.ts";
import { added, moved, type Place, placesIn, withCorner } from "./places.ts";

const TOOLS = ["well", "probe"] as const;
/** More handles than this would hide the map. */
const MOST_HANDLES = 500;
/** A press that moves by fewer pixels is a click. */
const LEAST_DRAG = 3;

function shape(tag: string, attributes: Readonly<Record<string, string | number>>, title?: string): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, `${value}`);
  if (title) made.appendChild(shape("title", {})).textContent = title;
  return made;
}

/** Handles on the model's first map, by which the points in the case's text are moved and added. */
export class Sketch {
  /** Settles when no ring is held. A new picture must wait for it, or it would take the ring away. */
  released = Promise.resolve();
  private map: { svg: SVGSVGElement; box: Box; size: readonly number[] } | undefined;
  private readonly layer = shape("g", { class: "sketch" });
  private tool: (typeof TOOLS)[number] | undefined;

  constructor(private readonly editor: Editor) {
    for (const tool of TOOLS)
      button(`add-${tool}`).onclick = (): void => this.choose(this.tool === tool ? undefined : tool);
  }

  /** Takes up the picture that is on show. `box` is that of its mesh, if that is 2D. */
  attach(box: Box | undefined): void {
    const svg = byId("model").querySelector("svg");
    // A map's frame is its mesh's box, with a corner at the origin.
    const frame = /^M0 0H([\d.]+)V([\d.]+)H0Z/.exec(
      svg?.querySelector('path[d^="M0 0H"][d*="H0Z"]')?.getAttribute("d") ?? "",
    );
    this.map = svg && box && frame ? { svg, box, size: frame.slice(1).map(Number) } : undefined;
    byId("tools").hidden = !this.map;
    if (!this.map) this.choose(undefined);
    if (!svg || !this.map) return;
    svg.append(this.layer);
    svg.onclick = (event: MouseEvent): void => {
      event.stopPropagation();
      if (this.tool) this.edit(added(this.editor.text, this.tool, this.pointAt(event)));
      this.choose(undefined);
    };
    this.draw();
  }

  draw(): void {
    const { text } = this.editor;
    const all = this.map ? placesIn(text) : [];
    const places = all.length > MOST_HANDLES ? all.filter(({ kind }) => kind !== "corner") : all;
    const between = places.flatMap((place, i): SVGElement[] => {
      const first = place.isClosed ? places.find(({ shape }) => shape === place.shape) : undefined;
      const next = places[i + 1]?.shape === place.shape ? places[i + 1] : first;
      if (!place.shape || !next) return [];
      const middle = place.at.map((value, axis) => (value + next.at[axis]) / 2);
      return [
        this.handle("between", `Drag to add a point to the ${place.shape}`, middle, (to) =>
          withCorner(text, place, to),
        ),
      ];
    });
    const handles = places.map((place: Place) =>
      this.handle(place.kind, place.label, place.at, (to) => moved(text, place, to)),
    );
    this.layer.replaceChildren(...between, ...handles);
  }

  private choose(tool: Sketch["tool"]): void {
    this.tool = tool;
    for (const each of TOOLS) button(`add-${each}`).ariaPressed = String(each === tool);
    byId("model").classList.toggle("placing", tool !== undefined);
  }

  private edit(text: string | undefined): void {
    if (text === undefined) notify("The case's text is not in a form that the map can add to. Type the point in.");
    else this.editor.change(text, true);
  }

  private handle(
    kind: string,
    title: string,
    at: readonly number[],
    textFor: (to: number[]) => string | undefined,
  ): SVGElement {
    const handle = shape(
      "circle",
      { class: kind, r: kind === "between" ? 3.5 : 6, transform: this.shiftTo(at) },
      title,
    );
    handle.onpointerdown = (down: PointerEvent): void => {
      const isDrag = ({ x, y }: PointerEvent): boolean => Math.hypot(x - down.x, y - down.y) >= LEAST_DRAG;
      down.preventDefault();
      handle.setPointerCapture(down.pointerId);
      handle.onpointermove = (event): void => handle.setAttribute("transform", this.shiftTo(this.pointAt(event)));
      handle.onpointerup = (event): void => (isDrag(event) ? this.edit(textFor(this.pointAt(event))) : undefined);
      // A ring that has left the page tells the document instead.
      this.released = new Promise((resolve): void =>
        document.addEventListener("lostpointercapture", () => resolve(), { once: true }),
      );
      handle.onlostpointercapture = (): void => this.draw();
    };
    return handle;
  }

  private shiftTo([x, y]: readonly number[]): string {
    const { box, size } = this.map as NonNullable<Sketch["map"]>;
    const [across, up] = [x, y].map((value, axis) => (value - box.min[axis]) / (box.max[axis] - box.min[axis]));
    return `translate(${across * size[0]} ${(1 - up) * size[1]})`;
  }

  /** In the case's coordinates, with no more digits than a pixel tells. */
  private pointAt({ clientX, clientY }: MouseEvent): number[] {
    const { svg, box, size } = this.map as NonNullable<Sketch["map"]>;
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM()?.inverse());
    return [x, size[1] - y].map((pixels, axis) => {
      const step = (box.max[axis] - box.min[axis]) / size[axis];
      return Number((box.min[axis] + pixels * step).toFixed(Math.max(0, Math.ceil(-Math.log10(step)))));
    });
  }
}
