import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, expect, it } from "vitest";
import { readSite, serveSite } from "../src/cli/site.ts";

const folder = mkdtempSync(join(tmpdir(), "dualpore-site-"));
let server: Awaited<ReturnType<typeof serveSite>>;

// Not `fetch`, which would tidy the path before sending it.
const ask = (path, method = "GET") =>
  new Promise((resolve, reject) => {
    const options = { host: "127.0.0.1", port: server.address().port, path, method, agent: false };
    request(options, async (response) => {
      resolve({ status: response.statusCode, type: response.headers["content-type"], body: await text(response) });
    })
      .on("error", reject)
      .end();
  });

beforeAll(async () => {
  mkdirSync(join(folder, "site/assets"), { recursive: true });
  writeFileSync(join(folder, "site/index.html"), "page");
  writeFileSync(join(folder, "site/assets/a.js"), "script");
  writeFileSync(join(folder, "beside.txt"), "not the site's");
  server = await serveSite(readSite(join(folder, "site")), 0);
});
afterAll(() => {
  server.close();
  rmSync(folder, { recursive: true });
});

it("listens on the loopback address alone", () => {
  expect(server.address().address).toBe("127.0.0.1");
});

it("serves the site's files with their types", async () => {
  expect(await ask("/?x=1")).toEqual({ status: 200, type: "text/html; charset=utf-8", body: "page" });
  expect(await ask("/assets/a.js")).toEqual({ status: 200, type: "text/javascript; charset=utf-8", body: "script" });
  expect(await ask("/", "HEAD")).toMatchObject({ status: 200, body: "" });
});

it.each(["/../beside.txt", "/assets/../../beside.txt", "/%2e%2e/beside.txt", "/assets", "/assets/", "/%", "//"])(
  "has nothing at %s",
  async (path) => expect((await ask(path)).status).toBe(404),
);

it("only reads", async () => {
  expect((await ask("/", "PUT")).status).toBe(405);
});
