import type { NodalField } from "@dualpore/mesh";
import type { Range } from "./scale.ts";
import type { Dash, Marker } from "./svg/symbols.ts";

/** Perceptual colour maps. `diverging` is blue to red, and centres an automatic linear range on zero. `pale` suits lines. */
export type ColourMap = "viridis" | "magma" | "cividis" | "diverging" | "pale";

/** The levels of contours, or the interval between them, or `true` for a round one. */
export type ContourLevels = true | number | readonly number[];

/** A plane across an axis of a 3D mesh. */
export interface Cut {
  readonly axis: "x" | "y" | "z";
  /** Default: the middle of the mesh. */
  readonly at?: number;
}

/** Points to mark on a map, with one entry in its legend. */
export interface PointSet {
  readonly label?: string;
  /** Each point's coordinates. In 3D they are projected, whether hidden or not. */
  readonly points: readonly ArrayLike<number>[];
  readonly marker?: Marker;
  /** A CSS colour name or `#rrggbb`. */
  readonly colour?: string;
  readonly hollow?: boolean;
  /** What to write beside each point. */
  readonly names?: readonly string[];
}

/** Lines to draw on a 2D or 3D map, with one entry in its legend. */
export interface CurveSet {
  readonly label?: string;
  /** Each line's points. In 3D they are projected, whether hidden or not. */
  readonly lines: readonly (readonly ArrayLike<number>[])[];
  /** A CSS colour name or `#rrggbb`. */
  readonly colour?: string;
  readonly dash?: Dash;
  /** In pixels. Default: 1.7. */
  readonly width?: number;
  /** Whether each line has an arrowhead on its way. */
  readonly arrows?: boolean;
  /** Whether each line is closed and tinted within. One that runs the other way inside another is a hole. */
  readonly filled?: boolean;
}

/** Facets to show in one colour. */
export interface FacetSet {
  readonly label: string;
  /** Indices into the mesh's `boundary`, or if they are `inner`, into its `interior`. */
  readonly facets: ArrayLike<number>;
  readonly inner?: boolean;
  readonly colour?: string;
}

/** How to draw a mesh. */
export interface MeshMapOptions {
  readonly title?: string;
  /** Default: x, y, z. */
  readonly axisLabels?: readonly string[];
  /** The most room that the mesh takes, in pixels; axes and labels go around it. Default: 440 × 360. */
  readonly width?: number;
  readonly height?: number;
  /** Image samples along each pixel of the figure. Default: 2, which a screen shows antialiased. */
  readonly resolution?: number;
  /** The vertical (in 3D, z) stretch, which the figure states. Default: 1, but for very flat domains. */
  readonly exaggeration?: number;
  /** Shows this plane of a 3D mesh in place of its surface. */
  readonly cut?: Cut;
  /** Shows only these ranges of a 2D mesh or of a cut. */
  readonly window?: Partial<Record<Cut["axis"], Range>>;
  readonly markers?: readonly PointSet[];
  readonly curves?: readonly CurveSet[];
  /** Drawn as lines. On a 3D surface `meshMap` paints those of the boundary, and `fieldMap` leaves them out. */
  readonly facets?: readonly FacetSet[];
}

/** How to draw a 2D or 3D mesh with its regions. Where they overlap, the later one shows. */
export interface PartMapOptions extends MeshMapOptions {
  readonly regions?: readonly { readonly label: string; readonly cells: ArrayLike<number>; readonly colour?: string }[];
  /** Default: true. `faint` draws them only where they leave the colours clear. */
  readonly meshLines?: true | "faint";
}

/** How to draw a field. */
export interface FieldMapOptions extends MeshMapOptions {
  /** The colour bar's label. */
  readonly label?: string;
  /** Default: a scalar's value, or a vector's magnitude. */
  readonly component?: number | "magnitude";
  /** Default: viridis. */
  readonly colourMap?: ColourMap;
  /** Default: all of the field's values. A pointed end of the bar says that values lie beyond it. */
  readonly range?: Range;
  readonly log?: boolean;
  /** In 1D, a logarithmic x axis, for a mesh that lies at x > 0. */
  readonly xLog?: boolean;
  /** A field that varies by less than this share of its size is shown as constant. Default: 1e-8. */
  readonly noise?: number;
  /** Default: drawn where the mesh is coarse. */
  readonly meshLines?: boolean;
  /** Arrows of this vector field, or with `true` of the field that is drawn. */
  readonly arrows?: boolean | NodalField;
  /** On a 2D or 3D mesh, hides all where its `field` is negative, such as dry ground. The legend has its `label`, and that of its `edge`. */
  readonly cover?: { readonly field: NodalField; readonly label: string; readonly edge?: string };
  /** Labelled contours, on a 2D or 3D mesh. */
  readonly contours?: ContourLevels | false;
  /** The most bytes of SVG that an embedded image takes; a noisy one is coarsened to fit. Default: 250 000. */
  readonly maxImageBytes?: number;
}

/** How to draw the frames of an animation. The colour range, unless fixed, covers all frames. */
export interface AnimationOptions extends Omit<FieldMapOptions, "arrows" | "contours" | "cover"> {
  /** What stands before each frame's time. Default: t. */
  readonly timeLabel?: string;
  /** Past this many bytes of frames, every other frame is dropped. Default: 1 500 000. */
  readonly maxBytes?: number;
  /** Likewise, past this many frames. Default: 120. */
  readonly maxFrames?: number;
  /** Default: 8. */
  readonly framesPerSecond?: number;
}
