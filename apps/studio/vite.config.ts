import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin, type Rollup } from "vite";

const packages = fileURLToPath(new URL("../../packages", import.meta.url));
const WORKER = "virtual:worker-url";

/** Builds the worker as a chunk of the page's own bundle, so that the code they share is compiled and sent once. */
function workerChunk(): Plugin {
  return {
    name: "worker-chunk",
    resolveId: (id: string): string | undefined => (id === WORKER ? `\0${WORKER}` : undefined),
    load(this: Rollup.PluginContext, id: string): string | undefined {
      if (id !== `\0${WORKER}`) return undefined;
      if (this.environment.mode === "dev") return `export default "/src/worker/main.ts";`;
      const entry = fileURLToPath(new URL("src/worker/main.ts", import.meta.url));
      return `export default import.meta.ROLLUP_FILE_URL_${this.emitFile({ type: "chunk", id: entry, name: "worker" })};`;
    },
  };
}

export default defineConfig({
  // Relative addresses, so that the site works in any folder of any host.
  base: "./",
  plugins: [workerChunk()],
  resolve: {
    // Sources, not builds: `dualpore` ships this site, so the site cannot wait for that package's build.
    alias: [
      { find: /^@dualpore\/([\w-]+)\/internal$/, replacement: `${packages}/$1/src/internal.ts` },
      { find: /^@dualpore\/([\w-]+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: /^dualpore$/, replacement: `${packages}/dualpore/src/index.ts` },
    ],
  },
  build: {
    target: "es2023",
    assetsInlineLimit: 0,
    // Preloading needs a document, and the worker imports the readers of GIS files as it goes.
    modulePreload: false,
    license: { fileName: "third-party.txt" },
    reportCompressedSize: false,
    chunkSizeWarningLimit: 2000,
    rollupOptions: {
      // Rollup takes two of zod's comments for annotations.
      onwarn: (warning: Rollup.RollupLog, warn: Rollup.LoggingFunction): void =>
        warning.code === "INVALID_ANNOTATION" ? undefined : warn(warning),
    },
  },
});
