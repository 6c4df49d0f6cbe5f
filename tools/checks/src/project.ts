import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

export interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly license?: string;
  readonly keywords?: string[];
  readonly exports: Record<string, string | { import: { types: string } }>;
  readonly dependencies?: Record<string, string>;
  readonly optionalDependencies?: Record<string, string>;
  readonly devDependencies?: Record<string, string>;
}

export interface Package extends Manifest {
  /** Its folder in `packages`. */
  readonly folder: string;
  /** What a program can import, with the path of its declarations from the root. */
  readonly entries: readonly Entry[];
}

export interface Entry {
  readonly specifier: string;
  readonly types: string;
}

/** Whether an import names an entry that the packages share among themselves, and promise to no one. */
export function isInternal(specifier: string): boolean {
  return /^(@dualpore\/[^/]+|dualpore)\/internal$/.test(specifier);
}

export function read(path: string): string {
  return readFileSync(join(ROOT, path), "utf8");
}

function readPackage(folder: string): Package {
  const manifest: Manifest = JSON.parse(read(`packages/${folder}/package.json`));
  const entries: Entry[] = [];
  for (const [path, target] of Object.entries(manifest.exports)) {
    if (typeof target === "string") continue;
    entries.push({ specifier: manifest.name + path.slice(1), types: join("packages", folder, target.import.types) });
  }
  return { ...manifest, folder, entries };
}

export const PACKAGES: readonly Package[] = readdirSync(join(ROOT, "packages")).map(readPackage);

/** A package and those of this project that it needs, directly or not. */
export function withDependencies(own: Package): Package[] {
  const direct = PACKAGES.filter(({ name }: Package): boolean => own.dependencies?.[name] !== undefined);
  return [...new Set([own, ...direct.flatMap(withDependencies)])];
}

/** The environment of a user's shell, without what the `npm run` that started the checks has added. */
export function userEnvironment(): NodeJS.ProcessEnv {
  const added =
    /^(npm_(command|execpath|lifecycle_|package_|config_(local_prefix|loglevel))|(NODE_ENV|NODE_PATH|FORCE_COLOR)$)/;
  const kept = Object.entries(process.env).filter(([name]: [string, unknown]): boolean => !added.test(name));
  const folders = (process.env.PATH ?? "").split(delimiter);
  const PATH = folders.filter((folder: string): boolean => !folder.startsWith(ROOT)).join(delimiter);
  return { ...Object.fromEntries(kept), PATH, NO_COLOR: "1" };
}

/** Runs a shell command and gives its standard output. If it fails, throws with all that it printed. */
export function shell(command: string, cwd: string): string {
  const env = userEnvironment();
  const { status, stdout, stderr } = spawnSync(command, { cwd, env, shell: true, encoding: "utf8", timeout: 800_000 });
  if (status !== 0) throw new Error(`${command}\nended with status ${status}:\n${stdout}${stderr}`);
  return stdout;
}

/** The project's files that git does not ignore, by their paths from the root. */
export function projectFiles(): string[] {
  const paths = shell("git ls-files -z --cached --others --exclude-standard", ROOT).split("\0");
  return paths.filter((path: string): boolean => path !== "" && existsSync(join(ROOT, path)));
}

/** An empty npm project outside the checkout. `onDone` is given the function that removes it. */
export function emptyProject(onDone: (remove: () => void) => void): string {
  const folder = mkdtempSync(join(tmpdir(), "dualpore-check-"));
  writeFileSync(join(folder, "package.json"), '{ "private": true }\n');
  onDone((): void => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
