import { accuracy } from "./accuracy.ts";
import { adapt } from "./adapt.ts";
import { blocks } from "./blocks.ts";
import { boundaries } from "./boundaries.ts";
import { budget } from "./budget.ts";
import { confinement } from "./confinement.ts";
import { exact } from "./exact.ts";
import { fit, fitCorrelations } from "./fit.ts";
import { flow } from "./flow.ts";
import { fractures } from "./fractures/index.ts";
import { history } from "./history.ts";
import { lines } from "./lines.ts";
import { exchange } from "./maps/exchange.ts";
import { fields } from "./maps/fields.ts";
import { fittedFields } from "./maps/fitted.ts";
import { geotiff } from "./maps/geotiff.ts";
import { heads } from "./maps/heads.ts";
import { seasons } from "./maps/seasons.ts";
import { site } from "./maps/site.ts";
import { method } from "./method.ts";
import { firstMeasurements, observations } from "./observations/index.ts";
import { captureZones, paths } from "./paths/index.ts";
import { pitfalls } from "./pitfalls.ts";
import { plugins } from "./plugins.ts";
import { predictions } from "./predictions.ts";
import { presentation } from "./presentation.ts";
import { probes } from "./probes.ts";
import { rivers } from "./rivers.ts";
import { samples } from "./samples.ts";
import { scenarios } from "./scenarios/index.ts";
import { solver } from "./solver.ts";
import { time, timeline } from "./time.ts";
import { transport } from "./transport/index.ts";
import { waterTable } from "./water-table/index.ts";
import { wells } from "./wells.ts";

/**
 * Each sees the model and the fields as those before it have left them. The order of their keys is that in which grid
 * files are read, which a checkpoint's fingerprint holds: `flow` must stay before `transport`.
 */
export const FEATURE_LIST = [
  time,
  firstMeasurements,
  flow,
  blocks,
  boundaries,
  fractures,
  wells,
  method,
  waterTable,
  solver,
  plugins,
  transport,
  timeline,
  adapt,
  confinement,
  probes,
  pitfalls,
  exact,
  lines,
  paths,
  captureZones,
  presentation,
  heads,
  seasons,
  geotiff,
  exchange,
  site,
  fields,
  history,
  budget,
  rivers,
  accuracy,
  observations,
  scenarios,
  predictions,
  samples,
  fit,
  fitCorrelations,
  fittedFields,
] as const;
