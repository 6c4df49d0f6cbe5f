/** The shapes of Gmsh's elements. */
export type ElementShape =
  "point" | "line" | "triangle" | "quadrilateral" | "tetrahedron" | "hexahedron" | "prism" | "pyramid";

/** One of Gmsh's element types. */
export interface ElementType {
  /** Gmsh's number for the type, such as 4 for a four-node tetrahedron. */
  readonly id: number;
  readonly shape: ElementShape;
  readonly dim: number;
  readonly order: number;
  readonly nodeCount: number;
}

/** All the elements of one type, in the order of the file. Each is here once, however many groups hold it. */
export interface ElementSet {
  readonly type: ElementType;
  /** The file's number for each element. */
  readonly tags: Float64Array;
  /** `type.nodeCount` indices into `Msh.nodeTags` for each element, in Gmsh's node order. */
  readonly nodes: Int32Array;
  /** The tag of a physical group of dimension `type.dim` → ascending indices of its elements in this set. */
  readonly groups: ReadonlyMap<number, Int32Array>;
}

/** A physical group. Groups of different dimensions may share a tag. */
export interface PhysicalGroup {
  readonly dim: number;
  readonly tag: number;
  readonly name?: string;
}

/** An entity whose mesh is a copy of its master's. */
export interface PeriodicLink {
  readonly dim: number;
  /** The 4 × 4 matrix, by rows, that takes the master to the copy. It is empty if the file has none. */
  readonly affine: readonly number[];
  /** Indices into `Msh.nodeTags`: a node of the copy, then its master, and so on. */
  readonly pairs: Int32Array;
}

/** What an MSH file holds. */
export interface Msh {
  /** Versions 2.0 and 2.1 are read as 2.2. */
  readonly version: "2.2" | "4.0" | "4.1";
  readonly binary: boolean;
  /** The file's number for each node. */
  readonly nodeTags: Float64Array;
  /** x, y and z of each node. */
  readonly coordinates: Float64Array;
  readonly elements: readonly ElementSet[];
  /** Every group that has a name or an element, by dimension and then tag. */
  readonly groups: readonly PhysicalGroup[];
  /** The highest dimension in the geometry, meshed or not. Only version 4 records it. */
  readonly geometryDim?: number;
  /** If they were asked for, and the file has any. */
  readonly periodic?: readonly PeriodicLink[];
  /** Whether it has a `$Periodic` section that was passed over. */
  readonly skippedPeriodic?: boolean;
  /** How many partitions a version 4 mesh was cut into, and how many of them this file holds. */
  readonly partitions?: { readonly total: number; readonly present: number };
}
