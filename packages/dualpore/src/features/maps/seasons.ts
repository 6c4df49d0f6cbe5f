import { inBulk, type Mesh, type NodalField } from "@dualpore/mesh";
import { type Block, paragraph, type Section } from "../../core/blocks.ts";
import type { Feature, Participant, Run } from "../../core/feature.ts";
import { SAME } from "../../core/rest.ts";
import type { Result, Turn, Turns } from "../../core/types.ts";
import { timeText } from "../../core/units.ts";
import { isRadialLine, viewsOf, wellMarks } from "../../core/views.ts";
import { potentialStyle, potentialsOf } from "./heads.ts";
import { landmarks } from "./site.ts";

/** The mean head is taken over so many cells at most, so that a step of a large model does not pay for it. */
const MOST_SAMPLED = 2000;
/** A turn by less than this share of the mean's whole range is the steps' own error, as where a cone settles. */
const SLIGHT = 0.01;

function meanOf({ values, cellOffsets, cellNodes }: NodalField, { cellCount, cellSizes, dim }: Mesh): number {
  let sum = 0;
  let volume = 0;
  for (let cell = 0; cell < cellCount; cell += Math.ceil(cellCount / MOST_SAMPLED)) {
    const size = cellSizes[cell];
    const weight = size * (dim > 1 ? size : 1) * (dim > 2 ? size : 1);
    sum += weight * values[cellNodes[cellOffsets[cell]]];
    volume += weight;
  }
  return sum / volume;
}

/** Keeps the heads at the highest peak and at the lowest trough of their mean. A field is read only if it is kept to the end. */
function start(run: Run): Participant | undefined {
  const { timeline, mesh } = run.model;
  if (!timeline?.stores || mesh.part) return undefined;
  let { high, low, candidate, direction = 0, least = Infinity, most = -Infinity } = run.saved?.turns ?? ({} as Turns);
  return {
    update() {
      const field = run.fields.h1 ?? run.fields.p1;
      const mean = meanOf(run.solution?.p1 ?? field, mesh.thin?.bulk ?? mesh);
      [least, most] = [Math.min(least, mean), Math.max(most, mean)];
      const slight = Math.max(SLIGHT * (most - least), SAME * Math.abs(mean));
      // What looked like a turn while the water was at rest is the solver's noise beside what has followed.
      [high, low] = [high, low].map((turn) => (turn && turn.range > slight ? turn : undefined));
      // A resumed run begins with the step that it saved.
      const isAgain = candidate?.time === run.time;
      const change = candidate && !isAgain ? mean - candidate.mean : 0;
      const goesOn = isAgain || change * direction > 0;
      if (candidate && !goesOn && Math.abs(change) <= slight) return;
      if (candidate && !goesOn && candidate.range > slight) {
        if (direction > 0 && candidate.mean > (high?.mean ?? -Infinity)) high = candidate;
        if (direction < 0 && candidate.mean < (low?.mean ?? Infinity)) low = candidate;
      }
      direction = Math.sign(change) || direction;
      candidate = {
        time: run.time,
        mean,
        range: most - least,
        get values(): Float64Array {
          return field.values;
        },
      };
    },
    save() {
      // A resumed run has the present step's heads again, and those of the start are never shown.
      const isKnown = direction === 0 || candidate?.time === run.time;
      const last =
        candidate && isKnown ? { time: candidate.time, mean: candidate.mean, range: candidate.range } : candidate;
      return { turns: { high, low, candidate: last as Turn, direction, least, most } };
    },
    result: () => ({ turns: { high, low } }),
  };
}

function report(result: Result): Section[] {
  const { high, low } = result.turns ?? {};
  const { solution, fields } = result;
  const shown = Object.entries({ High: high, Low: low }).flatMap(([word, turn]) => {
    if (!turn) return [];
    const p1 = { ...solution.p1, values: turn.values };
    const state = {
      ...result,
      fields: { ...fields, [fields.h1 ? "h1" : "p1"]: inBulk(p1) },
      solution: { ...solution, p1 },
    };
    const [potential] = potentialsOf(state);
    return { title: `${word}, at ${timeText(result, turn.time)}`, state, potential, field: potential.field() };
  });
  if (shown.length === 0) return [];
  // A solid is seen in its first slice.
  const [whole, view = whole] = viewsOf(result);
  const maps = shown.map<Block>(({ title, state, potential, field }) => (plot) => {
    const { range } = plot.fitColourScale(shown.map((each) => each.field.values));
    return plot.fieldMap(field, {
      title,
      ...potentialStyle(state, potential),
      ...view,
      ...wellMarks(result, view),
      range,
      resolution: 1,
      xLog: isRadialLine(result),
      facets: landmarks(result, view),
    });
  });
  const { word, title } = shown[0].potential;
  const turns = [high && "highest peak", low && "lowest trough"].filter(Boolean).join(" and its ");
  const note = paragraph(`The ${title.toLowerCase()} when its mean over the model was at its ${turns}.`);
  const heading = `${word === "head" ? "Heads" : "Pressures"} at their ${[high && "high", low && "low"].filter(Boolean).join(" and ")}`;
  return [{ place: 8, heading, blocks: [...maps, note] }];
}

/** The heads at the seasons' high and low, in a run in which they both rise and fall. */
export const seasons = { start, report } satisfies Feature<unknown>;
