import { bundling } from "../../tools/build/tsup.ts";

// Bundled for no one platform, so that the package needs nothing else, and loads from CommonJS and in browsers.
export default { ...bundling(["@exodus/bytes"]), platform: "neutral" };
