import { existsSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { dirname, join } from "node:path";
import { reasonOf } from "../disk/system.ts";
import { CaseError } from "../input/issues.ts";
import { HOST, readSite, serveSite } from "./site.ts";
import { print, printError } from "./terminal.ts";

/** Fixed, so that a bookmark or a copied link still works the next day. */
const USUAL_PORT = 8642;
const ANY_PORT = 0;

function isTaken(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === "EADDRINUSE";
}

/** Serves the studio, which the build puts beside the command's bundle, until the process is stopped. */
export async function studio({ port }: { readonly port?: number }): Promise<void> {
  const folder = join(dirname(__filename), "studio");
  if (!existsSync(folder)) {
    printError("The studio is not built yet. Run: npm run studio");
    process.exitCode = 1;
    return;
  }
  const site = readSite(folder);
  const server = await serveSite(site, port ?? USUAL_PORT).catch((error) => {
    if (port === undefined) return serveSite(site, ANY_PORT);
    const message = `cannot listen there: ${isTaken(error) ? "the port is in use" : reasonOf(error)}`;
    throw new CaseError([{ source: `--port ${port}`, path: [], message }]);
  });
  print(`Dualpore Studio is at http://${HOST}:${(server.address() as AddressInfo).port}/\nPress Ctrl-C to stop.`);
}
