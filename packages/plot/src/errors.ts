/** A figure was asked for that cannot be drawn. The message names the option and the cause. */
export class PlotError extends Error {
  override readonly name = "PlotError";
}

export function checkPositive(name: string, value: number, most: number): number {
  if (!(value > 0 && value <= most)) throw new PlotError(`${name} must be above 0 and at most ${most}, not ${value}`);
  return value;
}
