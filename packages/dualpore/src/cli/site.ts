import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { extname, join } from "node:path";

export const HOST = "127.0.0.1";

/** A site's files, by the path of their address. */
export type Site = ReadonlyMap<string, Buffer>;

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** Read once and whole, so that no request ever leads to the file system. */
export function readSite(folder: string, prefix: string = "/"): Site {
  const site = new Map<string, Buffer>();
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isFile()) site.set(prefix + entry.name, readFileSync(path));
    if (entry.isDirectory()) for (const file of readSite(path, `${prefix}${entry.name}/`)) site.set(...file);
  }
  return site;
}

function answer(site: Site, { method, url = "/" }: IncomingMessage, response: ServerResponse): void {
  const path = url.split("?")[0].replace(/\/$/, "/index.html");
  const file = site.get(path);
  if (method !== "GET" && method !== "HEAD") response.writeHead(405, { Allow: "GET, HEAD" }).end();
  else if (!file) response.writeHead(404, { "Content-Type": TYPES[".txt"] }).end("Not found\n");
  else {
    response.writeHead(200, {
      "Content-Type": TYPES[extname(path)] ?? "application/octet-stream",
      "Content-Length": file.length,
      // The names of assets hold a hash of their contents.
      "Cache-Control": path.startsWith("/assets/") ? "max-age=31536000, immutable" : "no-cache",
      "X-Content-Type-Options": "nosniff",
    });
    response.end(file);
  }
}

/** Listens on this machine's loopback address alone. Port 0 is any free one. */
export async function serveSite(site: Site, port: number): Promise<Server> {
  const server = createServer((request, response) => answer(site, request, response));
  await once(server.listen(port, HOST), "listening");
  return server;
}
