import type { Shape } from "@dualpore/basis";

/** Where a facet, or a piece of one, lies in a reference cell. Equal placements share one entry of `Mesh.embeddings`. */
export interface Embedding {
  /** The shape of the piece. */
  readonly shape: Shape;
  /** The facet of the reference cell that holds the piece. */
  readonly facet: number;
  /** The piece's corners in the cell's reference coordinates, `dim` numbers each. The map between them is affine. */
  readonly corners: Float64Array;
  /** Whether the piece is the whole facet. */
  readonly whole: boolean;
}

/** One side of each facet in a list. */
export interface FacetSides {
  readonly cells: Int32Array;
  /** Indices into `Mesh.embeddings`. */
  readonly embeddings: Int32Array;
}

/**
 * The facets between cells. A point of the reference piece maps to one point in space through either side.
 * At a hanging interface each fine facet is an entry of its own, with the fine cell on the plus side.
 */
export interface InteriorFacets {
  readonly count: number;
  readonly plus: FacetSides;
  readonly minus: FacetSides;
}

/** The facets that have a cell on one side only. */
export interface BoundaryFacets extends FacetSides {
  readonly count: number;
}

/** An immutable mesh. Cells may have either orientation. */
export interface Mesh {
  readonly dim: number;
  /** `dim` numbers for each node. */
  readonly coordinates: Float64Array;
  readonly cellCount: number;
  /** Each cell's shape, as an index into `SHAPES` of `@dualpore/basis`. */
  readonly cellShapes: Uint8Array;
  /**
   * Cell `c` has the nodes `cellNodes[cellOffsets[c] .. cellOffsets[c + 1]]`, in the order of
   * `lagrangeBasis(shape, 1)`, or of `lagrangeBasis(shape, 2)` if it is of second order. Vertices come first.
   */
  readonly cellOffsets: Int32Array;
  readonly cellNodes: Int32Array;
  /** 1 where a cell's map is affine to round-off. */
  readonly affine: Uint8Array;
  /** Each cell's longest edge, from vertex to vertex. */
  readonly cellSizes: Float64Array;
  /** The mean of each cell's vertices, `dim` numbers each. */
  readonly cellCentres: Float64Array;
  readonly embeddings: readonly Embedding[];
  readonly interior: InteriorFacets;
  readonly boundary: BoundaryFacets;
  /** A number for each cell, if the mesh was made with them. A cell keeps it in a part, and its children inherit it. */
  readonly cellTags?: Int32Array;
  /** Name → ascending cell indices. Regions may overlap. */
  readonly regions: ReadonlyMap<string, Int32Array>;
  /** Name → ascending indices into `boundary`. Boundaries may overlap. */
  readonly boundaries: ReadonlyMap<string, Int32Array>;
  /** Name → ascending indices into `interior`: groups of facets inside the mesh, such as a wall. They may overlap. */
  readonly interfaces?: ReadonlyMap<string, Int32Array>;
  /** Oddities that may be meant, such as a crack, in words for the user. */
  readonly warnings: readonly string[];
  /** Present if this is one rank's part of a mesh. Functions that speak of the whole mesh are then collective. */
  readonly part?: MeshPart;
  /** Present if `withThinCells` has made this mesh. */
  readonly thin?: ThinCells;
}

/** A facet between two thin cells at whose ends others end too, or which lies on the boundary. */
export interface Junction {
  readonly facet: number;
  /** All the thin cells that meet there. The first two are on its plus and its minus side. */
  readonly cells: readonly number[];
}

/**
 * Cells that lie in facets, and are numbered after all others. Their nodes have no distance across, but forms take their last
 * reference axis to run `width` along their normal. An end that meets neither another nor the boundary is closed, and is no facet.
 */
export interface ThinCells {
  /** The mesh without them. */
  readonly bulk: Mesh;
  /** For each, the interior facet whose minus side it has become. The facets on their far sides follow those of the bulk, in turn. */
  readonly facets: Int32Array;
  /** By the name of an interface, its thin cells. */
  readonly cells: ReadonlyMap<string, Int32Array>;
  /** As `withThinCells` was given them. */
  readonly preferred: readonly string[];
  readonly width: number;
  /** `dim` numbers for each. */
  readonly normals: Float64Array;
  readonly junctions: readonly Junction[];
  /** By the name of any interface, the facets between thin cells that it passes through or runs along. */
  readonly crossings: ReadonlyMap<string, Int32Array>;
}

/** A piecewise polynomial on a mesh, continuous or not, in the nodal bases of `@dualpore/basis`. */
export interface NodalField {
  readonly mesh: Mesh;
  readonly components: number;
  /** Each cell's order; 0 is one value for the cell. */
  readonly orders: Uint8Array;
  /** Cell `c` has the nodes `cellNodes[cellOffsets[c] .. cellOffsets[c + 1]]`, in its basis's order. */
  readonly cellOffsets: Int32Array;
  readonly cellNodes: Int32Array;
  /** `components` numbers for each node. */
  readonly values: Float64Array;
}

/** What goes to one other rank and what comes from it. Both must agree on the lengths. */
export interface RankMessage {
  readonly rank: number;
  readonly send: Float64Array;
  readonly receive: Float64Array;
}

/** The processes that share a mesh, such as the `world` of `@dualpore/petsc`. All must make the same calls in turn. */
export interface Ranks {
  readonly rank: number;
  readonly size: number;
  /** Every rank's value, in the order of the ranks. */
  gather<Value>(value: Value): Value[];
  exchange(messages: readonly RankMessage[]): void;
}

/** What makes a mesh one rank's part of a larger one. Its cells keep the order that they have in the whole. */
export interface MeshPart {
  readonly ranks: Ranks;
  /** The rank that owns each cell. The cells of other ranks are ghosts. */
  readonly owners: Int32Array;
  /** Each cell's index in the whole mesh before any refinement, and its index among the cells that came from that one. */
  readonly origins: Float64Array;
  readonly places: Int32Array;
  /** The whole mesh's bounding box, and how many members each name has in it. After refinement, `trimPart` renews both. */
  readonly bounds: { readonly min: readonly number[]; readonly max: readonly number[] };
  readonly counts: Readonly<Record<"regions" | "boundaries" | "interfaces", ReadonlyMap<string, number>>>;
  /** Until `trimPart`, 1 for the outer of two ghost layers, whose cells may lack neighbours. */
  readonly rim?: Uint8Array;
}

/** A point, as a cell and coordinates in its reference cell. */
export interface CellPoint {
  readonly cell: number;
  readonly reference: Float64Array;
}
