// The problem whose steady state a run in time starts from.

import type { SamplePoints, Sampler } from "@dualpore/fem";
import { memo } from "@dualpore/fem/internal";
import type { FlowProblem, Varying, Well } from "@dualpore/porous";
import type { Run } from "../core/feature.ts";
import type { Timeline } from "../model/model.ts";
import { joined } from "../model/times.ts";
import { quote } from "../words.ts";

export const STARTS = ["steady", "pumped", "average"] as const;

export type StartSpec = { macro: { initial?: unknown }; micro?: { initial?: unknown } };

/** The steady states that the networks name. */
export function startsOf({ macro, micro }: StartSpec): (typeof STARTS)[number][] {
  return [macro, micro].flatMap((network) => STARTS.filter((name) => name === network?.initial));
}

type Rule = readonly (readonly [place: number, weight: number])[];

/** Rules on a span of length one. The midpoint's is exact for straight data, and Gauss's follows those that curve. */
const MIDPOINT: Rule = [[0.5, 1]];
const GAUSS: Rule = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];
/** With more spans than this, the midpoint's saving counts, and a product of straight data is nearly straight in each. */
const LONG_RECORD = 1000;

/** Takes the means of data over a run, by reading them at times between those on which its steps must end. */
class Averager {
  private readonly rule: Rule;

  constructor(
    { times, knots, end }: Timeline,
    private readonly clock: { time: number },
  ) {
    const ends = joined(times, knots);
    const rule = knots.length === 0 && ends.length > LONG_RECORD ? MIDPOINT : GAUSS;
    this.rule = ends.slice(1).flatMap((to, i) => {
      const span = to - ends[i];
      return rule.map(([at, weight]) => [ends[i] + at * span, (weight * span) / end]);
    });
  }

  ofNumber(value: Varying): number {
    if (typeof value === "number") return value;
    let sum = 0;
    this.visit((weight) => {
      sum += weight * value();
    });
    return sum;
  }

  /** A part of a problem, with the mean in place of each datum that varies. */
  of<Part>(part: Part): Part {
    if (typeof part === "function") return this.ofNumber(part as Varying) as Part;
    if (typeof part !== "object" || part === null || part instanceof Float64Array) return part;
    if (Array.isArray(part)) return part.map((each) => this.of(each)) as Part;
    if (typeof (part as Partial<Sampler>).sample === "function") return this.ofSampler(part as Part & Sampler) as Part;
    const means = Object.entries(part).map(([key, each]) => [key, this.of(each), each]);
    // What has been worked out for a part that stays the same, such as a layer, then serves both problems.
    return means.every(([, mean, each]) => mean === each) ? part : (Object.fromEntries(means) as Part);
  }

  private ofSampler(sampler: Sampler): Sampler | number {
    if (sampler.uniformValue) return this.ofNumber(() => sampler.uniformValue?.() as number);
    const revisions = new Set<number | undefined>();
    this.visit(() => revisions.add(sampler.revision?.()));
    if (revisions.size === 1 && revisions.has(sampler.revision?.() ?? Number.NaN)) return sampler;
    // Without parts, every point is read at every time.
    const parts = sampler.parts?.map(({ factor, shape }) => ({ mean: this.ofNumber(factor), shape }));
    const means = new Map<string, Float64Array>();
    const meanAt = (points: SamplePoints, count: number): Float64Array => {
      const [mean, values] = [new Float64Array(count), new Float64Array(count)];
      let [seen, owed]: [number | undefined, number] = [undefined, 0];
      const settle = (): void => {
        for (let i = 0; i < count; i++) mean[i] += owed * values[i];
        owed = 0;
      };
      this.visit((weight) => {
        const revision = sampler.revision?.();
        if (revision === undefined || revision !== seen) {
          settle();
          sampler.sample(points, values);
        }
        [seen, owed] = [revision, owed + weight];
      });
      settle();
      return mean;
    };
    return {
      revision: () => 0,
      parts: parts?.map(({ mean, shape }) => ({ factor: () => mean, shape })),
      sample(points, out) {
        const { shape, reference, cells, perCell } = points;
        out.set(memo(means, `${shape} ${reference} ${cells}`, () => meanAt(points, cells.length * perCell)));
      },
    };
  }

  private visit(read: (weight: number) => void): void {
    const { clock } = this;
    const now = clock.time;
    for (const [time, weight] of this.rule) {
      clock.time = time;
      read(weight);
    }
    clock.time = now;
  }
}

function averaged({ model, warnings }: Pick<Run, "model" | "warnings">, timeline: Timeline): FlowProblem {
  const { mesh, processes, wells = {}, ...data } = model.problem;
  const mean = new Averager(timeline, model.bindings);
  const meanWell = (name: string, { rate, pressure, active = 1, ...rest }: Well): Well => {
    const now = (value: Varying): number => (typeof value === "number" ? value : value());
    const whileOn = (value: Varying): number => mean.ofNumber(active === 1 ? value : () => now(active) && now(value));
    if (pressure === undefined) return { ...mean.of(rest), rate: whileOn(rate ?? 0) };
    const share = whileOn(1);
    if (share > 0 && share < 1 - 1e-9)
      warnings.add(
        `The well ${quote(name)} is held at a level for only a part of the run, which has no mean. The average start takes it as ${share < 0.5 ? "idle" : "always held"}.`,
      );
    return { ...mean.of(rest), ...(share < 0.5 ? { rate: 0 } : { pressure: whileOn(pressure) / share }) };
  };
  if (processes?.length) warnings.add("The average start takes the data of plugins as they are at t = 0.");
  const meanWells = Object.entries(wells).map(([name, well]) => [name, meanWell(name, well)]);
  return { ...mean.of(data), mesh, processes, wells: Object.fromEntries(meanWells) };
}

/** The problem to start from, unless that is the usual one with every well off. */
export function startingProblem(
  run: Pick<Run<StartSpec>, "model" | "warnings">,
  timeline: Timeline,
): FlowProblem | undefined {
  const [start] = startsOf(run.model.spec);
  return start === "average" ? averaged(run, timeline) : start === "pumped" ? run.model.problem : undefined;
}
