import { library } from "../../tools/build/tsup.ts";

// Split in CommonJS too, so that both entries share one CaseError and one class of parsed case.
export default { ...library(["src/index.ts", "src/node.ts"]), outDir: "dist/lib", splitting: true };
