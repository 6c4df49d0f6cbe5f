import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, it } from "vitest";
import { OutputError, saveFiles } from "../src/node.ts";

const file = (name, text) => ({ name, chunks: [Buffer.from(text)] });
const EARLIER = {
  "a.vtu": "old",
  "line-old.csv": "old",
  "notes.txt": "mine",
  "summary.json": '{"lines":{"a":"line-old.csv","b":"notes.txt"}}',
};
let folder = "";
const contents = () =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "dualpore-test-"));
  for (const [name, text] of Object.entries(EARLIER)) writeFileSync(join(folder, name), text);
});
afterEach(() => rmSync(folder, { recursive: true }));

it("replaces the earlier results, their lines included, and nothing else", async () => {
  await saveFiles(folder, [file("a.vtu", "new"), file("summary.json", "{}")]);
  expect(contents()).toEqual({ "a.vtu": "new", "notes.txt": "mine", "summary.json": "{}" });
});

it("leaves the earlier results whole if a later file fails", async () => {
  function* failing() {
    yield Buffer.from("half");
    throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC", syscall: "write" });
  }
  const saving = saveFiles(folder, [file("a.vtu", "new"), { name: "summary.json", chunks: failing() }]);
  await expect(saving).rejects.toThrow(/the disk is full/);
  expect(contents()).toEqual(EARLIER);
});

it("leaves them whole if it is aborted", async () => {
  const controller = new AbortController();
  function* aborting() {
    yield file("a.vtu", "new");
    controller.abort();
  }
  await expect(saveFiles(folder, aborting(), controller.signal)).rejects.toThrow(/aborted/);
  expect(contents()).toEqual(EARLIER);
});

it("never replaces a folder, nor writes outside its own", async () => {
  mkdirSync(join(folder, "report.html"));
  await expect(saveFiles(folder, [file("a.vtu", "new"), file("report.html", "")])).rejects.toThrow(OutputError);
  await expect(saveFiles(folder, [file("../a.vtu", "new")])).rejects.toThrow(/plain file name/);
  rmSync(join(folder, "report.html"), { recursive: true });
  expect(contents()).toEqual(EARLIER);
});
