import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { apiOf } from "../src/api.ts";
import { PACKAGES, ROOT } from "../src/project.ts";

describe.each(PACKAGES)("$name", (own) => {
  const { page, undocumented } = apiOf(own);

  it("has the API in its API.md (`npm run api` accepts a change)", async () => {
    await expect(page).toMatchFileSnapshot(join(ROOT, "packages", own.folder, "API.md"));
  });

  it("has a doc comment on every export", () => expect(undocumented).toEqual([]));
});
