import dam from "../../../../examples/dam/case.yaml?raw";
import damMesh from "../../../../examples/dam/dam.msh?url";
import drawdowns from "../../../../examples/nevada/drawdowns.csv?url";
import nevada from "../../../../examples/nevada/two.yaml?raw";
import wellField from "../../../../examples/well-field/case.yaml?raw";
import wellFieldSite from "../../../../examples/well-field/site.geojson?url";
import adaptive from "../../examples/adaptive.yaml?raw";
import fingering from "../../examples/fingering.yaml?raw";
import layers from "../../examples/layers.yaml?raw";
import blank from "../../examples/new.yaml?raw";
import orders from "../../examples/orders.yaml?raw";
import pumping from "../../examples/pumping.yaml?raw";
import tracer from "../../examples/tracer.yaml?raw";
import wellboreMesh from "../../examples/wellbore.msh?url";
import wellbore from "../../examples/wellbore.yaml?raw";
import type { Look } from "../view/controls.ts";
import type { Tab } from "../view/tabs.ts";

export interface Example {
  readonly label: string;
  readonly text: string;
  /** The site's address of each file that the case names. */
  readonly files?: Readonly<Record<string, string>>;
  readonly compare?: boolean;
  /** The view that shows the example's point. */
  readonly look: Partial<Look>;
  readonly tab?: Tab;
  /** Whether it opens unsolved. */
  readonly waits?: boolean;
}

export const EXAMPLES: ReadonlyMap<string, Example> = new Map<string, Example>([
  [
    "well-field",
    { label: "A well field by a river", text: wellField, files: { "site.geojson": wellFieldSite }, look: {} },
  ],
  [
    "dam",
    { label: "Seepage under a dam", text: dam, files: { "dam.msh": damMesh }, look: { field: "u1", arrows: true } },
  ],
  ["pumping", { label: "A pumping test", text: pumping, look: {} }],
  ["nevada", { label: "Fitting a real pumping test", text: nevada, files: { "drawdowns.csv": drawdowns }, look: {} }],
  ["tracer", { label: "A tracer between two wells", text: tracer, look: { field: "c2" } }],
  ["layers", { label: "Five layers: DG against CG", text: layers, compare: true, look: { field: "u1", part: "0" } }],
  [
    "wellbore",
    {
      label: "A slanted well in 3D",
      text: wellbore,
      files: { "wellbore.msh": wellboreMesh },
      look: { mesh: true, cut: "1" },
      tab: "explore",
    },
  ],
  ["orders", { label: "Hanging nodes and high orders", text: orders, look: { mesh: true }, tab: "explore" }],
  ["adaptive", { label: "Adaptive refinement", text: adaptive, look: { field: "u1", mesh: true }, tab: "explore" }],
  ["fingering", { label: "Viscous fingering", text: fingering, look: {} }],
  ["new", { label: "A new site", text: blank, look: {}, waits: true }],
]);
