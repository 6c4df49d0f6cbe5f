import { createHash } from "node:crypto";
import { Module } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { isMapping } from "../input/tree.ts";
import { failure, pluginError } from "../plugins/blame.ts";
import type { AnyPlugin } from "../plugins/plugin.ts";
import { type CaseFile, readCaseFile, readNamedFile } from "./read.ts";

/** Bundlers turn `import()` into `require`, and code from V8's cache has none, so Node compiles one afresh. */
function importModule(url: string): Promise<{ default?: unknown }> {
  const host = new Module("import") as Module & { _compile(code: string, fileName: string): void };
  host._compile("module.exports = (url) => import(url);", resolve("dualpore-import.cjs"));
  return host.exports(url);
}

async function loadPlugin(path: string): Promise<AnyPlugin> {
  const file = { path, digest: createHash("sha256").update(readNamedFile(path)).digest("hex") };
  // The query has a program load a file anew once it has been edited.
  const { default: plugin } = await importModule(`${pathToFileURL(path)}?${file.digest}`).catch((error) => {
    throw failure({ file }, "loading the plugin", error);
  });
  if (isMapping(plugin)) return { ...(plugin as unknown as AnyPlugin), file };
  throw pluginError({ file }, "not a plugin: it must have export default { name, description, keys, … }");
}

/** Runs the files that the user has named, in order. What they export is checked when a case is read with it. */
export async function loadPlugins(paths: readonly string[] = []): Promise<AnyPlugin[]> {
  const plugins: AnyPlugin[] = [];
  for (const path of paths) plugins.push(await loadPlugin(path));
  return plugins;
}

/** `readCaseFile`, with the plugins of some files. */
export async function readWithPlugins(
  path: string,
  set?: readonly string[],
  files?: readonly string[],
): Promise<CaseFile> {
  return readCaseFile(path, set, await loadPlugins(files));
}
