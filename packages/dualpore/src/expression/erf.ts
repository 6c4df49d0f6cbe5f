export const TWO_OVER_ROOT_PI = 2 / Math.sqrt(Math.PI);
const SERIES_REACH = 0.5;
/** The trapezoid rule's error is about exp(−π²/STEP²), which is below round-off. */
const STEP = 0.5;
const WEIGHTS = Float64Array.from({ length: 14 }, (_, n) => Math.exp(-((n * STEP) ** 2)));

/** Maclaurin's series, for small |x|. */
function erfNearZero(x: number): number {
  let sum = 0;
  for (let n = 13; n >= 0; n--) sum = 1 / (2 * n + 1) - (sum * x * x) / (n + 1);
  return TWO_OVER_ROOT_PI * x * sum;
}

/** exp(−x²), with x split so that the rounding of x² is not magnified. */
function gaussian(x: number): number {
  const head = Math.fround(x);
  return Math.exp(-head * head) * Math.exp((head - x) * (head + x));
}

/** The trapezoid rule on erfc x = (x/π) exp(−x²) ∫ exp(−s²)/(s² + x²) ds, corrected for the poles at s = ±ix. */
function erfcTail(x: number): number {
  if (x > 28) return 0;
  let sum = 0;
  for (let n = WEIGHTS.length - 1; n > 0; n--) sum += WEIGHTS[n] / (n * n * STEP * STEP + x * x);
  const poles = x < Math.PI / STEP ? 2 / Math.expm1((2 * Math.PI * x) / STEP) : 0;
  return (STEP / Math.PI) * gaussian(x) * (1 / x + 2 * x * sum) - poles;
}

export function erf(x: number): number {
  return Math.abs(x) < SERIES_REACH ? erfNearZero(x) : Math.sign(x) * (1 - erfcTail(Math.abs(x)));
}

export function erfc(x: number): number {
  return x >= SERIES_REACH ? erfcTail(x) : 1 - erf(x);
}
