// Takes a clean checkout to a built one with nothing but Node and npm. It does little when little has changed.
//   node tools/build/setup.mjs [TASK...]     tasks of turbo.json; by default all of them
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const TASKS = ["command", "studio", "build"];
const PATIENCE_MS = 2000;
/** What an outer `npm install --global` or `npm pack --json` was asked to do, which pnpm would take as meant for it. */
const OUTER_SETTINGS = /^npm_config_(global|location|prefix|omit|production|dry_run|json|loglevel|force)$/i;

const root = fileURLToPath(new URL("../..", import.meta.url));
const modules = join(root, "node_modules");
const bin = join(modules, ".bin");
const read = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), "utf8") : undefined);

function environment() {
  const kept = Object.entries(process.env).filter(([name]) => !OUTER_SETTINGS.test(name) && !/^path$/i.test(name));
  return { ...Object.fromEntries(kept), PATH: bin + delimiter + process.env.PATH, TURBO_TELEMETRY_DISABLED: "1" };
}

/** Says what it does only if that takes a while, and shows the command's output only if it fails. */
async function run(doing, command) {
  const child = spawn(command, { cwd: root, env: environment(), shell: true, stdio: ["ignore", "pipe", "pipe"] });
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => output.push(chunk));
  const notice = setTimeout(() => console.error(`${doing}…`), PATIENCE_MS);
  const [status] = await once(child, "close");
  clearTimeout(notice);
  if (status === 0) return;
  console.error(`${Buffer.concat(output)}\nSet-up failed at: ${command}`);
  process.exit(1);
}

async function install() {
  // pnpm keeps a copy of the lockfile that it last installed from.
  const installed = read("node_modules/.pnpm/lock.yaml");
  if (installed === read("pnpm-lock.yaml")) return;
  // Whatever is there was put there by npm.
  if (installed === undefined) rmSync(modules, { recursive: true, force: true });
  const { packageManager } = JSON.parse(read("package.json"));
  const flags = "--frozen-lockfile --prod=false --ignore-scripts --config.confirmModulesPurge=false";
  await run("Installing dependencies", `npm exec --yes --package=${packageManager} -- pnpm install ${flags}`);
}

function linkCommand() {
  const link = join(bin, "dualpore");
  rmSync(link, { force: true });
  if (process.platform !== "win32") symlinkSync("../../packages/dualpore/bin/dualpore.js", link);
  else writeFileSync(`${link}.cmd`, '@node "%~dp0\\..\\..\\packages\\dualpore\\bin\\dualpore.js" %*\r\n');
}

/** The root's `prepare` builds for `npm pack` and for an install from git. pnpm's install and npx run it too. */
function prepareIsIncidental() {
  const { npm_lifecycle_event: script, npm_command: command, npm_config_user_agent: agent = "" } = process.env;
  return script === "prepare" && (command === "exec" || (agent.startsWith("pnpm/") && command !== "pack"));
}

if (!prepareIsIncidental()) {
  const tasks = process.argv.length > 2 ? process.argv.slice(2) : TASKS;
  await install();
  await run("Building", `turbo run ${tasks.join(" ")} --output-logs=errors-only`);
  linkCommand();
}
