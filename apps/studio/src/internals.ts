// All that the studio takes from behind the packages' public APIs, so that it draws and words things as the report does.

export { pathText } from "../../../packages/dualpore/src/input/issues.ts";
export { LIMITS } from "../../../packages/dualpore/src/limits.ts";
export { messageOf } from "../../../packages/dualpore/src/words.ts";
export { colourMapOf, LEVELS, paletteOf } from "../../../packages/plot/src/image/colours.ts";
export {
  type ColourScale,
  colourScale,
  extentOf,
  highestOrder,
  joinExtents,
  MAGNITUDE,
  NO_EXTENT,
  scalarsOf,
} from "../../../packages/plot/src/map/values.ts";
export { fitTicks, fractionOf, type Scale, type Tick } from "../../../packages/plot/src/scale.ts";
export { cutPatches } from "../../../packages/plot/src/scene/cut.ts";
export { coordinateField, type Detail, type Patches, samplePatches } from "../../../packages/plot/src/scene/patches.ts";
export { offFacets, surfacePatches } from "../../../packages/plot/src/scene/scene.ts";
