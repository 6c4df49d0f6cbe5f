// Takes a clean checkout to a built command with nothing but Node and npm. It does little when little has changed.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const bin = join(root, "node_modules", ".bin");
const read = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), "utf8") : undefined);

function run(command) {
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH, TURBO_TELEMETRY_DISABLED: "1" };
  // Progress goes to stderr, so that stdout is left to what runs after the set-up.
  const { status } = spawnSync(command, { cwd: root, env, shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) {
    console.error(`Set-up failed at: ${command}`);
    process.exit(1);
  }
}

function linkCommand() {
  const link = join(bin, "dualpore");
  rmSync(link, { force: true });
  if (process.platform !== "win32") symlinkSync("../../packages/dualpore/bin/dualpore.js", link);
  else writeFileSync(`${link}.cmd`, '@node "%~dp0\\..\\..\\packages\\dualpore\\bin\\dualpore.js" %*\r\n');
}

// pnpm keeps a copy of the lockfile that it last installed from.
if (read("node_modules/.pnpm/lock.yaml") !== read("pnpm-lock.yaml")) {
  const { packageManager } = JSON.parse(read("package.json"));
  run(
    `npm exec --yes --package=${packageManager} -- pnpm install --frozen-lockfile --config.confirmModulesPurge=false`,
  );
}
run("turbo run build --output-logs=errors-only");
linkCommand();
