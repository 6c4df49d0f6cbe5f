// Seeded random numbers, by Park and Miller's generator.

const SEED = 1984;
let state = SEED;

export function reseed(): void {
  state = SEED;
}

export function uniform(): number {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}

export function normal(): number {
  return Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
