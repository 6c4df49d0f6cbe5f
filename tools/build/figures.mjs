// Draws the figures of the README and the gallery from the examples. It needs the built packages.
import { execSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fit, resultPictures, solve } from "../../packages/dualpore/dist/lib/index.js";
import { readCaseFile } from "../../packages/dualpore/dist/lib/node.js";
import { linePlot } from "../../packages/plot/dist/index.js";

const dam = readCaseFile("examples/dam/case.yaml", ["probes=", "contours=1"]);
const [flowNet] = resultPictures(await solve(dam.parsed, dam.options));
writeFileSync("docs/flow-net.svg", `${flowNet.svg}\n`);

const nevada = readCaseFile("examples/nevada/two.yaml");
const { comparisons } = await fit(nevada.parsed, nevada.options);
const labels = { pumped: "Measured in the pumped well", distant: "Measured 110 m away" };
const series = comparisons.flatMap(({ name, times, measured, modelled }, colour) => [
  { label: labels[name], x: times, y: measured, colour, marker: true, dash: "none" },
  {
    label: colour > 0 ? "Fitted, with two networks" : undefined,
    x: times,
    y: modelled,
    colour: "#000000",
    dash: "solid",
  },
]);
const axes = { xLabel: "t (d)", yLabel: "drawdown (m)", xLog: true, width: 860, height: 200 };
writeFileSync("docs/pumping-test.svg", `${linePlot({ title: "A pumping test in fractured tuff", series, ...axes })}\n`);

for (const name of ["brinkman", "terzaghi", "modes", "upscaling", "new-element"])
  writeFileSync(`docs/gallery/${name}.svg`, execSync(`npx tsx examples/${name}/main.ts`));
