import { join } from "node:path";
import { expect, it } from "vitest";
import { apiPage } from "../src/api.ts";
import { PACKAGES, ROOT } from "../src/project.ts";

it.each(PACKAGES)("$name has the API in its API.md (`npm run api` accepts a change)", async (own) => {
  await expect(apiPage(own)).toMatchFileSnapshot(join(ROOT, "packages", own.folder, "API.md"));
});
