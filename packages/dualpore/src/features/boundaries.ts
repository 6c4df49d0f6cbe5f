import type { Table } from "@dualpore/plot";
import { type BoundaryCondition, boundaryOutflows, cellBalance, type NetworkName } from "@dualpore/porous";
import * as z from "zod/mini";
import { tableBlock } from "../core/blocks.ts";
import type { Feature } from "../core/feature.ts";
import type { Summary } from "../core/types.ts";
import * as v from "../input/values.ts";
import { bindConditions } from "../model/coefficients.ts";
import { rounded } from "../words.ts";

const condition = z
  .strictObject({
    pressure: v.optional("The pressure on this boundary.", v.expression(v.SPACE_AND_TIME)),
    normalVelocity: v.optional("The outward Darcy velocity on this boundary.", v.expression(v.SPACE_AND_TIME)),
  })
  .check(v.oneOf("pressure", "normalVelocity"));

const networkKeys = {
  boundary: v.optional("Conditions by name. `rest` is all that is not named; it is closed.", v.named(condition)),
};

type Spec = Record<NetworkName, v.SpecOf<typeof networkKeys>>;

const IMBALANCE =
  "Net outflow less sources and transfer, as volume per time. Only discontinuous elements conserve the flux.";

function table({ outflow }: Summary): Table {
  const rows = Object.entries(outflow).map(([name, { macro, micro }]) => [name, macro, micro, macro + micro]);
  return { columns: ["Outflow through", "macro", "micro", "total"], rows };
}

/** The flow's boundary conditions, what flows through the boundaries, and how well each cell balances. */
export const boundaries = {
  networkKeys,
  bind({ spec, problem, loads }) {
    const [macro, micro] = (["macro", "micro"] as const).map((name) => ({
      ...problem[name],
      boundary: bindConditions<BoundaryCondition>(name, spec[name].boundary, (value, path) =>
        loads.scalar(value, path),
      ),
    }));
    return { problem: { ...problem, macro, micro } };
  },
  measure({ model: { spec }, solution }) {
    const names = Object.keys({ ...spec.macro.boundary, ...spec.micro.boundary, ...spec.mesh.boundaries });
    const { conserved, raw } = cellBalance(solution);
    return { outflow: Object.fromEntries(boundaryOutflows(solution, names)), massBalance: { conserved, raw } };
  },
  headline: ({ massBalance }) => `Worst cell's mass imbalance: ${rounded(massBalance.conserved, 2)}`,
  table,
  report({ summary }) {
    const flows = tableBlock(table(summary), "Volume per time; inflow is negative.");
    const rows = [
      ["the conserved flux", summary.massBalance.conserved],
      ["the velocity itself", summary.massBalance.raw],
    ];
    const balance = tableBlock({ columns: ["Measured by", "worst cell's imbalance"], rows }, IMBALANCE);
    return [
      { place: 50, heading: "Flows through boundaries", blocks: flows },
      { place: 60, heading: "Mass balance", blocks: balance },
    ];
  },
} satisfies Feature<Spec>;
