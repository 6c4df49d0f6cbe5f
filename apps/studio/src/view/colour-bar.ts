import { type ColourScale, colourAt, fitTicks, formatNumber, type Tick } from "@dualpore/plot";
import { byId, element } from "../dom.ts";
import { withUnit } from "../run/units.ts";
import type { Scalar } from "./quantity.ts";

const STOPS = 24;
const LABEL_HEIGHT = 26;

export function drawColourBar(
  { label, quantity, units }: Scalar,
  scale: ColourScale,
  values: readonly Float64Array[],
): void {
  const stops = Array.from({ length: STOPS + 1 }, (_, i) => `rgb(${colourAt(quantity.colours, i / STOPS)})`);
  const bar = byId("bar");
  bar.style.backgroundImage = `linear-gradient(to top, ${stops.join()})`;
  byId("bar-label").textContent = withUnit(label, units);
  // The scale may reach beyond the values, to be even about zero, or stop short of them.
  let [low, high] = [Infinity, -Infinity];
  for (const list of values)
    for (const value of list) if (!Number.isNaN(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  const ticks =
    scale.constant === undefined
      ? fitTicks(scale, bar.clientHeight, (): number => LABEL_HEIGHT)
      : [{ at: 0.5, label: formatNumber(scale.constant) }];
  const marks = ticks.map(({ at, label: text }: Tick): Node => {
    const mark = element("span", text ? "" : "minor", text);
    mark.style.bottom = `${100 * at}%`;
    return mark;
  });
  bar.replaceChildren(...marks);
  const varies = scale.constant === undefined;
  byId("bar-high").textContent = varies ? `max ${formatNumber(high)}` : "constant";
  byId("bar-low").textContent = varies ? `min ${formatNumber(low)}` : "";
}
