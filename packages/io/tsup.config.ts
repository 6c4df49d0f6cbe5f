import { bundling } from "../../tools/build/tsup.ts";

export default {
  // The package of sql.js takes 31 MB, of which one file of 1 MB is used.
  ...bundling(["sql.js"]),
  // Only ES modules are split, so that CommonJS keeps its `import()`s. Early releases of Node 20 cannot require geotiff.
  splitting: undefined,
  // Told that it is not in Node, sql.js loads none of Node's modules, which a browser's bundler could not find.
  define: { "globalThis.process": "undefined" },
  esbuildPlugins: [
    {
      name: "no-node",
      setup(bundler) {
        bundler.onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: "empty" }));
        bundler.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
      },
    },
  ],
  removeNodeProtocol: false,
};
