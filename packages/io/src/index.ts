export { type Table, writeCsv } from "./csv.ts";
export { FormatError } from "./errors.ts";
export { readGmsh } from "./gmsh/read.ts";
export { type GrdeclOptions, readGrdecl } from "./grdecl/read.ts";
export { type GridSize, sampleGrid } from "./grdecl/sample.ts";
export { type Line, sampleLine } from "./line.ts";
export { decodeText } from "./text.ts";
export { type TimeStep, writePvd, writePvtu } from "./vtk/collections.ts";
export { writeVtu } from "./vtk/vtu.ts";
