import { type Camera, homeCamera, type Projection, panned, turned, unproject, type Vector, zoomed } from "./camera.ts";

/** What the pointer and the keys act on. */
export interface Steering {
  /** Undefined while the pane shows nothing. */
  state(): { readonly camera: Camera; readonly view: Projection; readonly dim: number } | undefined;
  look(camera: Camera): void;
  /** The pixel whose value is wanted, if any is. */
  point(pixel?: readonly [number, number]): void;
  moveLineEnd(end: number, local: Vector): void;
}

const KEY_STEP = 24;
const KEY_ZOOM = 1.25;
const ARROW_KEYS: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [KEY_STEP, 0],
  ArrowRight: [-KEY_STEP, 0],
  ArrowUp: [0, KEY_STEP],
  ArrowDown: [0, -KEY_STEP],
};
const ZOOM_KEYS: Readonly<Record<string, number>> = { "+": KEY_ZOOM, "=": KEY_ZOOM, "-": 1 / KEY_ZOOM };

function keyed({ key, shiftKey }: KeyboardEvent, camera: Camera, view: Projection, dim: number): Camera | undefined {
  const step = ARROW_KEYS[key];
  if (step) return dim === 3 && !shiftKey ? turned(camera, ...step) : panned(camera, view, ...step);
  if (key in ZOOM_KEYS) return zoomed(camera, view, ZOOM_KEYS[key], view.width / 2, view.height / 2);
  return key === "0" || key === "Home" ? homeCamera(dim) : undefined;
}

function steerByKeys(area: HTMLElement, steering: Steering): void {
  const pointAtMiddle = (): void => steering.point([area.clientWidth / 2, area.clientHeight / 2]);
  area.onkeydown = (event: KeyboardEvent): void => {
    const state = steering.state();
    if (!state || event.ctrlKey || event.metaKey || event.altKey) return;
    const camera = keyed(event, state.camera, state.view, state.dim);
    if (!camera) return;
    event.preventDefault();
    steering.look(camera);
    pointAtMiddle();
  };
  area.onfocus = (): void => {
    if (area.matches(":focus-visible")) pointAtMiddle();
  };
  area.onblur = (): void => steering.point();
}

function steerByPointer(area: HTMLElement, steering: Steering): void {
  let drag: { x: number; y: number; end?: string } | undefined;
  const pixelOf = ({ clientX, clientY }: MouseEvent): [number, number] => {
    const { left, top } = area.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  area.onpointerdown = (event: PointerEvent): void => {
    if (!event.isPrimary) return;
    const [x, y] = pixelOf(event);
    drag = { x, y, end: (event.target as SVGElement).dataset.end };
    area.setPointerCapture(event.pointerId);
    steering.point([x, y]);
  };
  area.onpointermove = (event: PointerEvent): void => {
    const state = steering.state();
    if (!state || !event.isPrimary) return;
    const { camera, view, dim } = state;
    const [x, y] = pixelOf(event);
    steering.point([x, y]);
    if (!drag) return;
    if (drag.end !== undefined && dim === 2) steering.moveLineEnd(Number(drag.end), unproject(view, x, y));
    else if (dim === 3 && event.buttons === 1 && !event.shiftKey) steering.look(turned(camera, x - drag.x, y - drag.y));
    else steering.look(panned(camera, view, x - drag.x, y - drag.y));
    drag = { ...drag, x, y };
  };
  area.addEventListener("lostpointercapture", (): void => {
    drag = undefined;
  });
  area.onpointerleave = (): void => steering.point();
  area.oncontextmenu = (event: Event): void => event.preventDefault();
  area.onwheel = (event: WheelEvent): void => {
    const state = steering.state();
    if (!state) return;
    event.preventDefault();
    // A pinch on a trackpad comes as a small turn of the wheel with Ctrl held.
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30) * (event.ctrlKey ? 4 : 1);
    steering.look(zoomed(state.camera, state.view, Math.exp(-pixels / 500), ...pixelOf(event)));
  };
}

export function steer(area: HTMLElement, steering: Steering): void {
  steerByKeys(area, steering);
  steerByPointer(area, steering);
}
