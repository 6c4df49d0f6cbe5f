import { erf, erfc } from "./erf.ts";
import { mix } from "./noise.ts";

type Values = Float64Array;

/** Applies an operation to the first `n` entries of its operands. `out` may be one of them. */
export type Kernel = (n: number, out: Values, a: Values, b: Values, c: Values) => void;

/** A comparison with NaN is NaN, not false, so that a fault cannot hide in a condition. */
function truth(holds: boolean, a: number, b: number): number {
  return holds ? 1 : Number.isNaN(a) || Number.isNaN(b) ? Number.NaN : 0;
}

/** Each operation has a loop of its own, which the engine compiles without a call for each point. */
export const KERNELS = {
  negate(n, out, a) {
    for (let i = 0; i < n; i++) out[i] = -a[i];
  },
  "+"(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = a[i] + b[i];
  },
  "-"(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = a[i] - b[i];
  },
  "*"(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = a[i] * b[i];
  },
  "/"(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = a[i] / b[i];
  },
  "^"(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = a[i] ** b[i];
  },
  "<"(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = truth(a[i] < b[i], a[i], b[i]);
  },
  "<="(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = truth(a[i] <= b[i], a[i], b[i]);
  },
  "=="(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = truth(a[i] === b[i], a[i], b[i]);
  },
  choose(n, out, a, b, c) {
    for (let i = 0; i < n; i++) out[i] = a[i] ? b[i] : a[i] === 0 ? c[i] : Number.NaN;
  },
  sin(n, out, a) {
    for (let i = 0; i < n; i++) out[i] = Math.sin(a[i]);
  },
  cos(n, out, a) {
    for (let i = 0; i < n; i++) out[i] = Math.cos(a[i]);
  },
  tan(n, out, a) {
    for (let i = 0; i < n; i++) out[i] = Math.tan(a[i]);
  },
  tanh(n, out, a) {
    for (let i = 0; i < n; i++) out[i] = Math.tanh(a[i]);
  },
  exp(n, out, a) {
    for (let i = 0; i < n; i++) out[i] = Math.exp(a[i]);
  },
  log(n, out, a) {
    for (let i = 0; i < n; i++) out[i] = Math.log(a[i]);
  },
  sqrt(n, out, a) {
    for (let i = 0; i < n; i++) out[i] = Math.sqrt(a[i]);
  },
  abs(n, out, a) {
    for (let i = 0; i < n; i++) out[i] = Math.abs(a[i]);
  },
  min(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = Math.min(a[i], b[i]);
  },
  max(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = Math.max(a[i], b[i]);
  },
  erf(n, out, a) {
    for (let i = 0; i < n; i++) out[i] = erf(a[i]);
  },
  erfc(n, out, a) {
    for (let i = 0; i < n; i++) out[i] = erfc(a[i]);
  },
  draw(n, out, a, b) {
    for (let i = 0; i < n; i++) out[i] = mix(a[i], b[i]) / 2 ** 32;
  },
} satisfies Record<string, Kernel>;

export type Operation = keyof typeof KERNELS;
