// The rows of the observations in time, from the case or from its tables.

import type { Measurement } from "@dualpore/io";
import type { Checker } from "../../model/checker.ts";
import { readRecord } from "../../model/records.ts";
import { listed, plural, quote, rounded, suggest } from "../../words.ts";
import type { Observation } from "./keys.ts";

const MOST_NAMED = 20;

/** What the observations have made of one file. It is said once, as hundreds of them may share the file. */
interface Use {
  /** The first observation to name it. */
  readonly first: string;
  /** The names in its column `by`, and those of them that observations have asked for. */
  owners?: readonly string[];
  readonly asked: Set<string>;
  /** The observations with `by` that have no rows in it, or none that count. */
  readonly empty: string[];
  found: number;
  outside: number;
  firstOutside?: Measurement;
  repeats: number;
  firstRepeat?: readonly Measurement[];
}

function some(names: readonly string[]): string {
  const more = names.length > MOST_NAMED ? [`${names.length - MOST_NAMED} more`] : [];
  return listed([...names.slice(0, MOST_NAMED).map(quote), ...more]);
}

export class RowReader {
  private readonly uses = new Map<string, Use>();

  constructor(
    private readonly checker: Checker,
    private readonly end: number,
  ) {}

  /** In the order of time, and within the run. Nothing, if the observation is faulty or is left out. */
  async rowsOf(name: string, given: Observation): Promise<Measurement[] | undefined> {
    const { checker, end } = this;
    const { file, by, values = [], timeScale = 1, window: [from, to] = [-Infinity, Infinity] } = given;
    const fail = (message: string, ...keys: (string | number)[]): undefined =>
      checker.fail(["observations", name, ...keys], message);
    const read = file
      ? await this.fromFile(name, file, given)
      : values
          .map(([time, value], line) => ({ time: Number((time * timeScale).toPrecision(14)), value, line }))
          .sort((a, b) => a.time - b.time);
    if (!read) return undefined;
    const chosen = read.filter(({ time }) => time >= from && time <= to);
    const isOutside = ({ time }: Measurement): boolean => time < 0 || time > end * (1 + 1e-12);
    const strays = chosen.filter(isOutside);
    const rows = chosen.filter((row) => !isOutside(row)).map((row) => ({ ...row, time: Math.min(row.time, end) }));
    const use = file === undefined ? undefined : this.uses.get(file);
    // A record often spans more years than a model. Without a calendar, a row outside the run hints at a wrong scale.
    if (strays.length > 0 && !(use && checker.calendar && (rows.length > 0 || by !== undefined))) {
      const [{ time, line }] = strays;
      const scale = checker.calendar ? "time.start and time.end" : time < 0 ? "start" : "timeScale and time.end";
      const message = `${this.outsideText(time)}; check ${scale}, or leave such rows out with window: [0, ${end}]`;
      return file ? fail(`${file}:${line}: ${message}`, "file") : fail(message, "values", line);
    }
    if (rows.length === 0 && by === undefined) return fail("it has no rows", read.length > 0 ? "window" : "values");
    if (use) {
      const again = rows.flatMap((row, i) => (row.time === rows[i - 1]?.time ? [[rows[i - 1], row]] : []));
      [use.outside, use.repeats] = [use.outside + strays.length, use.repeats + again.length];
      use.firstOutside ??= strays[0];
      use.firstRepeat ??= again[0];
      if (rows.length > 0) use.found++;
      else use.empty.push(name);
    }
    return rows.length > 0 ? rows : undefined;
  }

  /** Says what was left out of each file, once all the observations have their rows. */
  finish(): void {
    const { checker } = this;
    for (const [file, { first, found, empty, outside, firstOutside, repeats, firstRepeat, ...use }] of this.uses) {
      const unused = (use.owners ?? []).filter((owner) => !use.asked.has(owner));
      if (found === 0 && empty.length > 0) {
        const why = firstOutside
          ? `${this.outsideText(firstOutside.time)}.`
          : unused.length > 0
            ? suggest(first, unused)
            : "";
        checker.fail(["observations", first, "by"], `${file} has no rows that count for ${some(empty)}. ${why}`.trim());
        continue;
      }
      checker.warn(
        [
          firstOutside &&
            `${file}:${firstOutside.line}: ${this.outsideText(firstOutside.time)}, so it is left out, as are all such rows (${outside}); a window leaves them out in silence`,
          firstRepeat &&
            `${file}:${firstRepeat[1].line}: this row repeats the time of line ${firstRepeat[0].line}${repeats > 1 ? `, and ${plural(repeats, "row")} do so in all` : ""}; is part of it in another column?`,
          empty.length > 0 &&
            `${file} has no rows that count for ${some(empty)}, so the misfit leaves ${empty.length > 1 ? "them" : "it"} out`,
          unused.length > 0 && `${file} has rows of ${some(unused)}, which no observation uses`,
        ].filter((warning) => typeof warning === "string"),
      );
    }
  }

  private async fromFile(name: string, file: string, given: Observation): Promise<Measurement[] | undefined> {
    const owners = await readRecord(file, given, ["observations", name, "file"], this.checker);
    if (!owners) return undefined;
    const use: Use = this.uses.get(file) ?? {
      first: name,
      asked: new Set(),
      empty: [],
      found: 0,
      outside: 0,
      repeats: 0,
    };
    this.uses.set(file, use);
    if (given.by === undefined) return owners.get("");
    use.owners ??= [...owners.keys()];
    use.asked.add(name);
    return owners.get(name) ?? [];
  }

  private outsideText(time: number): string {
    const { calendar } = this.checker;
    const text = (t: number): string => calendar?.dateOf(t) ?? rounded(t);
    return `${calendar ? "" : "t = "}${text(time)} is outside the run, from ${text(0)} to ${text(this.end)}`;
  }
}
