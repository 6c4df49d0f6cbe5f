export { type Box, boxMesh } from "./box/box.ts";
export { cellShape, geometryOrder } from "./cells.ts";
export { type MendedInput, mendCollapsedCells } from "./collapsed/mend.ts";
export { createMesh } from "./create.ts";
export { embedPoints } from "./embeddings.ts";
export { MeshError } from "./errors.ts";
export { cellField, evaluateField, fieldAt } from "./fields.ts";
export { boundingBox, mapPoints } from "./geometry.ts";
export type { FacetList, MeshInput } from "./input.ts";
export { locatePoint, type MeshPoint } from "./locate.ts";
export { nameBoundary, nameInterface, nameRegion, type PointTest } from "./names.ts";
export { extrude, type Layer, type Surface } from "./outline/extrude.ts";
export { type DrawnInput, type Polygon, type Polyline, type Site, triangulate } from "./outline/triangulate.ts";
export { boxPart } from "./partition/box-part.ts";
export { Halo, type NodeLayout } from "./partition/halo.ts";
export { meshPart } from "./partition/mesh-part.ts";
export { trimPart, withoutGhosts } from "./partition/trim.ts";
export { connectedPieces } from "./pieces.ts";
export { type MeshQuality, meshQuality, type WorstCell } from "./quality.ts";
export { fromAllRanks, maxOverRanks, memberCount, ownsCell, sumOverRanks } from "./ranks.ts";
export { refineMesh } from "./refine/refine.ts";
export { inBulk } from "./thin/in-bulk.ts";
export { isThin, withThinCells } from "./thin/thin-cells.ts";
export type {
  BoundaryFacets,
  CellPoint,
  Embedding,
  FacetSides,
  InteriorFacets,
  Junction,
  Mesh,
  MeshPart,
  NodalField,
  RankMessage,
  Ranks,
  ThinCells,
} from "./types.ts";
