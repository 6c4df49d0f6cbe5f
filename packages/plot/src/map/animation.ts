import type { Mesh, NodalField } from "@dualpore/mesh";
import { deviation, sum } from "d3-array";
import { checkPositive, PlotError } from "../errors.ts";
import { colourMapOf, paletteOf, quantise } from "../image/colours.ts";
import { IMAGE_OVERHEAD, imageElement, type PackedImage, packImage } from "../image/png.ts";
import { formatNumber } from "../numbers.ts";
import type { AnimationOptions } from "../options.ts";
import { fixedScale, fractionOf, type Scale, valueAt } from "../scale.ts";
import { sceneOf } from "../scene/scene.ts";
import { textElement } from "../svg/canvas.ts";
import { escapeText } from "../text.ts";
import { fieldOverlay } from "./field-map.ts";
import { framedMap } from "./frame.ts";
import { type Profile, profileChart, profileOf } from "./profile.ts";
import {
  colourScale,
  componentOf,
  type Extent,
  fieldExtent,
  highestOrder,
  imageValues,
  joinExtents,
  NO_EXTENT,
} from "./values.ts";

/** An image on a scale of its own. Its palette is fitted to the common scale once all frames are known. */
interface Picture {
  readonly image: PackedImage;
  readonly scale: Scale;
  /** The standard deviation of its values. A state saved without it counts as blank. */
  readonly contrast?: number;
}

interface Frame {
  /** How many frames were added before it. */
  readonly number: number;
  readonly time: number;
  readonly bytes: number;
  readonly content: Picture | Profile;
}

interface State {
  readonly version: number;
  frames: Frame[];
  /** Frames whose number is a multiple of this are kept, and the latest. */
  stride: number;
  order: number;
  extent: Extent;
}

const STATE_VERSION = 1;
const CLOCK_ROOM = 20;
/** A frame's contrast is judged by every so many of its samples. */
const CONTRAST_STRIDE = 7;
/** For how many frames' time the last one stays, so that the loop's end is plain. */
const LAST_FRAME_HOLD = 6;
/** A frame with less than this share of the greatest contrast has faded, or is nearly of one colour. */
const VIVID = 0.9;

function contrastOf({ content }: Frame): number {
  return ("scale" in content ? content.contrast : deviation(content.y, (value) => value)) ?? 0;
}

function restore(saved: string): State {
  try {
    const state: State = JSON.parse(saved);
    if (state.version === STATE_VERSION && Array.isArray(state.frames)) return state;
  } catch {
    // Broken JSON gets the same message as another version's.
  }
  throw new PlotError("the saved animation is damaged, or comes from another version");
}

/**
 * A field in time. Each frame is kept as a small compressed image, and frames are thinned out evenly to stay within
 * a budget, so memory stays flat however many are added. The first and the latest always stay.
 */
export class FieldAnimation {
  readonly framesPerSecond: number;
  private readonly options: AnimationOptions;
  private readonly maxBytes: number;
  private readonly maxFrames: number;
  private readonly state: State;

  /** `saved` is what `save()` gave, on this mesh and with these options. */
  constructor(
    private readonly mesh: Mesh,
    options: AnimationOptions = {},
    saved?: string,
  ) {
    this.framesPerSecond = checkPositive("framesPerSecond", options.framesPerSecond ?? 8, 120);
    this.maxBytes = checkPositive("maxBytes", options.maxBytes ?? 1_500_000, Infinity);
    this.maxFrames = checkPositive("maxFrames", options.maxFrames ?? 120, Infinity);
    const { resolution = 1.5, maxImageBytes = Math.min(250_000, this.maxBytes / 8) } = options;
    this.options = { ...options, resolution, maxImageBytes };
    this.state =
      saved === undefined
        ? { version: STATE_VERSION, frames: [], stride: 1, order: 1, extent: NO_EXTENT }
        : restore(saved);
  }

  /** The times of the frames that are kept. */
  get times(): number[] {
    return this.state.frames.map(({ time }: Frame): number => time);
  }

  /** Draws the field as it is now. The field is not kept, so the caller may go on to change it. */
  add(field: NodalField, time: number): void {
    if (field.mesh !== this.mesh) throw new PlotError("a frame's field must lie on the animation's mesh");
    if (!Number.isFinite(time)) throw new PlotError(`a frame's time must be a finite number, not ${time}`);
    const { state } = this;
    const content = this.mesh.dim === 1 ? profileOf(field, this.options) : this.picture(field);
    const bytes = IMAGE_OVERHEAD + ("image" in content ? content.image.data.length : 16 * content.x.length);
    const latest: Frame = { number: (state.frames.at(-1)?.number ?? -1) + 1, time, bytes, content };
    for (; ; state.stride *= 2) {
      const kept = [...state.frames.filter(({ number }: Frame): boolean => number % state.stride === 0), latest];
      const fits = kept.length <= this.maxFrames && sum(kept, (frame: Frame): number => frame.bytes) <= this.maxBytes;
      if (fits || kept.length <= 2) {
        state.frames = kept;
        return;
      }
    }
  }

  /** The frames so far as JSON, for a checkpoint. */
  save(): string {
    return JSON.stringify(this.state);
  }

  /** A standalone SVG that plays in a loop without scripts, also in an `<img>`. Still viewers show the last frame that has nearly the greatest contrast. */
  svg(): string {
    const { options, state } = this;
    if (state.frames.length === 0) throw new PlotError("the animation has no frames yet");
    const contents = state.frames.map(({ content }: Frame): Picture | Profile => content);
    if (this.mesh.dim === 1) {
      const [{ canvas }, curves] = profileChart(contents as Profile[], options);
      canvas.cover(0, -CLOCK_ROOM, 0, 0);
      canvas.add(
        this.timeline(
          curves.map((curve: string): string => canvas.clipped(curve)),
          canvas.plot.width,
        ),
      );
      return canvas.finish(options.title, options.title ?? options.label);
    }
    const scene = sceneOf(this.mesh, state.order, options);
    const common = colourScale(state.extent, options);
    const colourAt = colourMapOf(options.colourMap);
    const images = (contents as Picture[]).map(({ image, scale }: Picture): string => {
      const palette = paletteOf((at: number): string =>
        colourAt(fractionOf(common, common.constant ?? valueAt(scale, at))),
      );
      return imageElement(image, palette, scene.view);
    });
    const content = this.timeline(images, scene.view.width) + fieldOverlay(scene, options);
    return framedMap(scene, content, options, common, CLOCK_ROOM);
  }

  private picture(field: NodalField): Picture {
    const { options, state } = this;
    const { log = false, range } = options;
    state.order = Math.max(state.order, highestOrder(field));
    const scene = sceneOf(this.mesh, state.order, options);
    const component = componentOf(field, options);
    const values = imageValues(scene, field, component);
    const extent = fieldExtent(field, component, values);
    state.extent = joinExtents(state.extent, extent);
    // On a log scale, a frame with no positive value takes the lowest colour.
    const own = log ? [Math.min(extent.lowestPositive, extent.high), extent.high] : [extent.low, extent.high];
    const [low, high] = own.map((end: number): number => (log ? Math.max(end, Number.MIN_VALUE) : end));
    const scale: Scale = range ? fixedScale("range", range, log) : { range: [low, high], log };
    const some = Array.from({ length: values.length / CONTRAST_STRIDE }, (_, i) => values[i * CONTRAST_STRIDE]);
    const contrast = deviation(some, (value) => (log ? Math.log(Math.max(value, low)) : value));
    return { image: packImage(quantise(values, scale), scene.raster, options.maxImageBytes), scale, contrast };
  }

  /** Shows each frame's markup in turn, under its time. */
  private timeline(markup: readonly string[], width: number): string {
    const last = markup.length - 1;
    const contrasts = this.state.frames.map(contrastOf);
    const still = contrasts.findLastIndex((contrast) => contrast >= VIVID * Math.max(...contrasts));
    const slots = last + LAST_FRAME_HOLD;
    const frames = this.times.map((time: number, i: number): string => {
      const label = `${this.options.timeLabel ?? "t"} = ${formatNumber(time, 5)}`;
      const keyTimes = [0, i / slots, i === last ? 1 : (i + 1) / slots].map((at: number): string => at.toFixed(5));
      return (
        `<g class="frame" visibility="${i === still ? "visible" : "hidden"}" aria-label="${escapeText(label)}">` +
        `<animate attributeName="visibility" values="hidden;visible;hidden" keyTimes="${keyTimes.join(";")}" ` +
        `calcMode="discrete" dur="${(slots / this.framesPerSecond).toFixed(3)}s" repeatCount="indefinite"/>` +
        `${markup[i]}${textElement(label, width / 2, -CLOCK_ROOM / 2, { align: 0.5 })}</g>`
      );
    });
    return frames.join("\n");
  }
}
