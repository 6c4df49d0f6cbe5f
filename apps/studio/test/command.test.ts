import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { COMMAND, startStudio } from "./support.ts";

const studio = (...words) => spawnSync(process.execPath, [COMMAND, "studio", ...words], { encoding: "utf8" });

test("the command serves the built site, and says so when its port is taken", async () => {
  const { url, stop } = await startStudio();
  onTestFinished(stop);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(await (await fetch(url)).text()).toContain("Dualpore Studio");
  expect(await (await fetch(`${url}third-party.txt`)).text()).toMatch(/codemirror[\s\S]*vtk\.js[\s\S]*zod/);
  expect((await fetch(`${url}cli.cjs`)).status).toBe(404);
  expect(studio("--port", new URL(url).port)).toMatchObject({ status: 2, stderr: expect.stringMatching(/in use/) });
});

test.each(["65536", "-1", "http", ""])("--port %j is refused", (port) => {
  expect(studio("--port", port)).toMatchObject({ status: 2, stderr: expect.stringMatching(/0 to 65535/) });
});

test("a command that was built without the site says how to build it", () => {
  const copy = mkdtempSync(join(tmpdir(), "dualpore-"));
  onTestFinished(() => rmSync(copy, { recursive: true }));
  for (const part of ["bin", "dist/cli.cjs"])
    cpSync(join(COMMAND, "../..", part), join(copy, part), { recursive: true });
  const ended = spawnSync(process.execPath, [join(copy, "bin/dualpore.js"), "studio"], { encoding: "utf8" });
  expect(ended).toMatchObject({ status: 1, stderr: expect.stringMatching(/npm run studio/) });
});
