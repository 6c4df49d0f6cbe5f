export { type LinePlotOptions, linePlot, type Series } from "./chart/line-plot.ts";
export { PlotError } from "./errors.ts";
export { FieldAnimation } from "./map/animation.ts";
export { fieldMap, meshMap } from "./map/field-map.ts";
export type { AnimationOptions, ColourMap, Cut, FieldMapOptions, MeshMapOptions, PointSet } from "./map/options.ts";
export { formatNumber } from "./numbers.ts";
export {
  htmlReport,
  type KeyFigure,
  type Playable,
  type Report,
  type ReportBlock,
  type ReportSection,
} from "./report/html.ts";
export { markdownTable, type Table, type TableCell } from "./report/table.ts";
export type { Range } from "./scale.ts";
export { type PanelGridOptions, panelGrid } from "./svg/panels.ts";
export type { Dash, Marker } from "./svg/symbols.ts";
