import { fieldAt } from "@dualpore/mesh";
import { afterEach, expect, it, vi } from "vitest";

const { PI, cosh, exp, sinh, sqrt } = Math;

afterEach(() => vi.restoreAllMocks());

/** Runs a program, which must print a picture, and returns what it exports. */
async function run(name: string) {
  const [log] = (["log", "error"] as const).map((key) => vi.spyOn(console, key).mockImplementation(() => {}));
  const results = await import(/* @vite-ignore */ `../${name}/main.ts`);
  expect(log.mock.calls).toEqual([[expect.stringMatching(/^<svg/)]]);
  return results;
}

it("Stokes–Brinkman flow joins a parabola to a boundary layer", async () => {
  // In the bed u = k (1 − cosh(y/√k)) + b sinh(y/√k), and b makes the slope continuous at y = ½.
  const b = (0.25 - 0.02 * (1 - cosh(5)) + 0.1 * sinh(5)) / (10 * cosh(5) + 2 * sinh(5));
  const inBed = (y) => 0.01 * (1 - cosh(10 * y)) + b * sinh(10 * y);
  const exact = (y) => (y < 0.5 ? inBed(y) : (1 - y) * ((y - 0.5) / 2 + 2 * inBed(0.5)));
  const { flow } = await run("brinkman");
  for (const y of [0.1, 0.3, 0.5, 0.72])
    expect(fieldAt(flow, [0.7, y])).toEqual([expect.closeTo(exact(y), 4), expect.closeTo(0, 10)]);
});

it("Terzaghi's layer follows its Fourier series, in which each term has two rates of decay", async () => {
  // With the storage C = [½ ¼; ¼ ½], a mode obeys p′ = A p for A = −C⁻¹ (λ² K + exchange), and starts from ⅔.
  const mode = (wave, time) => {
    const [first, second] = [wave ** 2 + 2, 0.02 * wave ** 2 + 2];
    const [a, b, c, d] = [2 * first + 2, -4 - second, -4 - first, 2 + 2 * second].map((entry) => (-4 / 3) * entry);
    const [fast, slow] = [-1, 1].map((sign) => (a + d + sign * sqrt((a - d) ** 2 + 4 * b * c)) / 2);
    return [a + b, c + d].map(
      (sum) => (exp(slow * time) * (sum - fast) - exp(fast * time) * (sum - slow)) / (slow - fast),
    );
  };
  const { times, atBase } = await run("terzaghi");
  for (const step of [5, 15, 20, 25]) {
    const exact = [0, 0];
    for (let n = 0; n < 400; n++) {
      const wave = (n + 0.5) * PI;
      for (const [i, share] of mode(wave, times[step]).entries()) exact[i] += ((-1) ** n * 4 * share) / (3 * wave);
    }
    expect(atBase[step].slice(0, 2)).toEqual(exact.map((value) => expect.closeTo(value, 3)));
  }
});

it("the aquifer's modes have the eigenvalues of a rectangle", async () => {
  const exact = [1 / 9, 1 / 9 + 1 / 4, 4 / 9, 4 / 9 + 1 / 4].map((share) => expect.closeTo(share * PI * PI, 4));
  expect((await run("modes")).modes.map(({ value }) => value)).toEqual(exact);
});

it("fissured rock conducts by the arithmetic mean along its fissures, and the harmonic mean across them", async () => {
  const [along, across] = [100 / 8 + 7 / 8, 1 / (1 / 800 + 7 / 8)];
  const [diagonal, other] = [along + across, along - across].map((twice) => expect.closeTo(twice / 2, 9));
  expect((await run("upscaling")).tensor).toEqual([
    [diagonal, other],
    [other, diagonal],
  ]);
});

it("the new element converges at second order", async () => {
  const { errors } = await run("new-element");
  for (const k of [1, 2]) expect(Math.log2(errors[k - 1] / errors[k])).toBeCloseTo(2, 1);
});
