export { encodingOf } from "@dualpore/gmsh-parser";
export { type Table, writeCsv } from "./csv.ts";
export { type DrawnLine, writeGeoJson } from "./drawing.ts";
export { FormatError } from "./errors.ts";
export { readGeoJson } from "./gis/geojson.ts";
export { type GeoTiff, geoTiffWriter, type MapGrid, readGeoTiff } from "./gis/geotiff.ts";
export { type Drawing, drawingOf, type GisFeature, type GisLayer } from "./gis/layer.ts";
export { type Raster, readRaster } from "./gis/raster.ts";
export { type LayerOptions, readLayers } from "./gis/read.ts";
export type { GmshPeriodicSides } from "./gmsh/periodic.ts";
export { readGmsh, readPeriodicGmsh } from "./gmsh/read.ts";
export type { DeckFault } from "./grdecl/faults.ts";
export type { MeshProperty, PropertyRequest } from "./grdecl/property.ts";
export { type GrdeclOptions, readGrdecl } from "./grdecl/read.ts";
export { type Deck, type DeckOptions, readDeck } from "./grdecl/read-deck.ts";
export { sampleGrid } from "./grdecl/sample.ts";
export type { GridSize } from "./grdecl/script/box.ts";
export { type Line, sampleLine } from "./line.ts";
export {
  type Measurement,
  type MeasurementOptions,
  type RecordOptions,
  type Records,
  readMeasurements,
  readRecords,
} from "./measurements/read.ts";
export { type HeadedTable, readTable, type TableOptions } from "./measurements/table.ts";
export { decodeText } from "./text.ts";
export { type TimeStep, writePvd, writePvtu } from "./vtk/collections.ts";
export { writeVtuLines } from "./vtk/lines.ts";
export { writeVtu } from "./vtk/vtu.ts";
