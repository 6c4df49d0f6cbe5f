import { secondsIn } from "../input/calendar.ts";

/** The spellings of each length. Litres and gallons are volumes of no length that a case has. */
const LENGTHS: readonly RegExp[] = [
  /^(m|met(re|er)s?)$/i,
  /^(mm|millimet(re|er)s?)$/i,
  /^(cm|centimet(re|er)s?)$/i,
  /^(km|kilomet(re|er)s?)$/i,
  /^(ft|f(oo|ee)t|cfs)$/i,
  /^inch(es)?$/i,
  /^(m?l|mld|lit(re|er)s?|gal(lons?)?|gpm|mgd)$/i,
];
/** A concentration's unit is the user's own. */
const MASS = /^([kmnuµμ]?g|m?mol|meq)$/i;

const VOLUME = /^(m3|m³|ft3|ft³|m?l|lit(re|er)s?|gal(lons?)?)$/i;

/** The unit in `Rate (l/s)`, in `Rate l/s`, or in `Rate..l.s.` as R spells that. */
function unitOf(heading: string): string | undefined {
  const slashed = heading.replace(/[._]+(m3|l)[._](s|h|d)\.?$/i, " $1/$2");
  return /[([]([^)\]]+)[)\]]/.exec(heading)?.[1] ?? /\S+\/\S+/.exec(slashed)?.[0];
}

/** Whether a heading names an amount, such as `Volume (m3)` or `Rain (mm)`, and no rate. */
export function isAmount(heading: string): boolean {
  const isDepth = /rain|precip|evap|recharge|niederschlag/i.test(heading) && unitOf(heading) !== undefined;
  const isVolume = /total|volume|summe/i.test(heading) || VOLUME.test(unitOf(heading) ?? "");
  return (isDepth || isVolume) && !/\/|\bper\b|rate|-1|⁻/i.test(heading);
}

/** The unit in a heading, such as `Rate (l/s)`, if it has a length or a time other than the case's. */
export function foreignUnitIn(heading: string, units: { length?: string; time?: string } = {}): string | undefined {
  const unit = unitOf(heading);
  const words = unit?.split(/[^\p{L}]+/u) ?? [];
  const lengthOf = (word = ""): RegExp | undefined => LENGTHS.find((spelling) => spelling.test(word));
  const isOtherLength = (word: string): boolean =>
    Boolean(lengthOf(word) && lengthOf(units.length)) && lengthOf(word) !== lengthOf(units.length);
  // Only what follows a slash is taken for a time, since a level may be in "m a.s.l.".
  const [, per = ""] = /(?:\/|\bper )\s*(\p{L}+)\s*$/u.exec(unit ?? "") ?? [];
  const seconds = /^(mo|months?)$/i.test(per) ? Number.NaN : secondsIn(per);
  const isOtherTime = seconds !== undefined && secondsIn(units.time) !== undefined && seconds !== secondsIn(units.time);
  return !words.some((word) => MASS.test(word)) && (isOtherLength(words[0]) || isOtherTime) ? unit : undefined;
}
