import { expect, test } from "vitest";
import { difference, FILLINGS, networkHead } from "../src/network.ts";
import { breakthrough, worstError } from "../src/tang.ts";

test.each(Object.keys(FILLINGS))("the two families converge to one head with %s fractures", async (name) => {
  const reference = await networkHead(FILLINGS[name], 16, "dg", 2);
  const error = async (cells) => difference(await networkHead(FILLINGS[name], cells, "primal"), reference);
  const [coarse, fine] = [await error(8), await error(16)];
  expect(fine).toBeLessThan(0.005);
  expect(coarse / fine).toBeGreaterThan(2);
});

test("the coarsest mesh is near Tang's curve", async () => {
  expect(worstError(await breakthrough(0, "primal"))).toBeLessThan(0.02);
});
