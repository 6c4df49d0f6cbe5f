// A well's water has a pressure of its own, which is an unknown, and a balance: what the pump brings goes to the rock or is
// stored. See docs/methods/flow.md.

import {
  add,
  BOUNDARY_FACETS,
  coefficient,
  coordinate,
  type Domain,
  type Expression,
  integral,
  parameter,
  scalarTerm,
  type Term,
  total,
} from "@dualpore/fem";
import { facetsNamed } from "../problem/boundary.ts";
import { hydrostatic } from "../problem/hydrostatic.ts";
import type { Well, WellState } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";
import { type Unknown, unknown } from "../problem/unknown.ts";
import { checkWell, controlsOf, networksOf } from "../problem/well-keys.ts";
import { bottomOf } from "../water-table/wells.ts";
import type { WellSetting } from "../wells/column.ts";
import { WellDisc } from "../wells/disc.ts";
import { struckFractures, struckWarnings } from "../wells/struck.ts";
import { cutback } from "./well-cutback.ts";
import { wellLoss } from "./well-loss.ts";

/** A well's process, with the means to read its state from the solved `scalars`. */
export interface WellModel {
  readonly process: Process;
  readonly head: Unknown;
  readonly disc: WellDisc | undefined;
  /** The equation that makes its pressure the mean of that round it, as at an idle start, and the weight that this has in all. */
  readonly atRest: { terms(): Term[]; readonly weight: number };
  /** Under a water table, the head at which it is dry. */
  readonly bottom: number | undefined;
  /** `rise` is the rate at which its pressure rises. */
  stateIn(scalars: Readonly<Record<string, number>>, rise: number): WellState;
  /** What is doubtful in its data as they are now. */
  warnings(): string[];
  /** The skin that each layer and network has of its own, which `faceIn` leaves out. */
  readonly layerSkin: number;
  /** The pressure outside its skin and its quadratic loss. */
  faceIn(scalars: Readonly<Record<string, number>>): number;
}

/** Where a well meets the rock: on a boundary of the mesh, or in a disc round it. */
interface Contact {
  readonly domain: Domain;
  readonly disc?: WellDisc;
  /** For each network that it is open to, a weight whose integral is 2π K L. */
  readonly shares: readonly Expression[];
}

function contactOf(given: Well, setting: WellSetting, path: readonly string[]): Contact {
  const { problem, symbols } = setting;
  const open = networksOf(given).map((network) => symbols[network]);
  if (given.boundary === undefined) {
    const disc = new WellDisc(setting, given, path);
    return { domain: disc.domain, disc, shares: open.map(({ K }) => disc.drawing(K)) };
  }
  const subset = facetsNamed(problem.mesh, given.boundary, [...path, "boundary"]);
  const radius = problem.axisymmetric && given.skin ? coordinate(0) : coefficient(given.radius ?? 1);
  const domain = { ...BOUNDARY_FACETS, subset, degree: symbols.facets.degree };
  return { domain, shares: open.map(({ kappa }) => kappa.over(radius)) };
}

/** A well, with its rate or its pressure given. Collective on a part. */
export function well(name: string, given: Well, setting: WellSetting): WellModel {
  const { problem, symbols } = setting;
  const [{ mesh }, { storage = 0, quadraticLoss }, path] = [problem, given, ["wells", name]];
  checkWell(problem, given, path);
  const open = networksOf(given).map((network) => symbols[network]);
  const { domain, disc, shares } = contactOf(given, setting, path);
  const { saturation } = symbols;
  const bottom = problem.waterTable && bottomOf(symbols, domain, disc);
  // Water that passes from one layer or network to another through the well crosses its skin twice.
  const layerSkin =
    disc && (mesh.dim === 3 || open.length > 1 || problem.waterTable) ? Math.max(0, given.skin ?? 0) : 0;
  const skin = (given.skin ?? 0) - layerSkin;
  const weighted = (of: (k: number) => Expression | number): Term =>
    integral(domain, add(...shares.map((share, k) => share.times(of(k)))));
  const whole = total(mesh, [weighted(() => 1)]);
  const initial = given.initial ?? [weighted((k) => open[k].p.over(whole))];
  const head = unknown({ name: `pressure in ${name}`, kind: "scalar", isPressure: true, initial });
  // This is the inflow over 2π K L. Times the skin, it is the pressure that is lost across that.
  const drive = unknown({ name: `drive of ${name}`, kind: "scalar", initial: 0 });
  const pump = unknown({ name: `rate of ${name}`, kind: "scalar", initial: 0 });
  const { rate, held, isOn } = controlsOf(given, path);
  const least = Math.max(given.minimumPressure ?? -Infinity, bottom ?? -Infinity);
  const cut = rate && least > -Infinity ? cutback(name, mesh, rate, head, least) : undefined;
  const pumping = cut?.pumping ?? (rate ? parameter(rate) : pump.value);
  const loss = quadraticLoss
    ? wellLoss(name, quadraticLoss, rate && !storage && !cut ? pumping : undefined)
    : undefined;
  const inner = loss ? { value: head.value.minus(loss.lost.value), test: head.test.minus(loss.lost.test) } : head;
  // With one way in and nothing stored, the rock gets just the rate, and the well's pressure costs no solve.
  const struck = disc ? networksOf(given).map((network) => struckFractures(problem, network, given)) : [];
  const isSource = disc && rate && !storage && !cut && mesh.dim === 2 && open.length === 1 && !struck[0];
  // These are the mean pressures of the strips of fractures, over that of its face.
  const means = struck.map((contact, k) =>
    contact?.isStrip
      ? unknown({ name: `${networksOf(given)[k]} fracture at ${name}`, kind: "scalar", initial: 0 })
      : undefined,
  );

  const joined = (): Term[] => {
    if (isSource) {
      const [{ p, q }] = open;
      const rise = inner.value.minus(p).minus(drive.value.times(disc.nearField.resistance + skin));
      return [weighted(() => inner.test.minus(q).times(drive.value).plus(drive.test.times(rise)))];
    }
    const face = { value: inner.value.minus(drive.value.times(skin)), test: inner.test.minus(drive.test.times(skin)) };
    const standing = hydrostatic(symbols, domain, disc?.weight);
    const outflow = (k: number): Expression => saturation.excess(open[k].p, face.value).minus(standing);
    return [
      ...(disc
        ? [
            weighted((k) =>
              open[k].q
                .minus(face.test)
                .times(outflow(k))
                .over(disc.nearField.resistance + layerSkin),
            ),
          ]
        : open.map(({ heldAt }) => heldAt(domain, standing, face))),
      ...struck.flatMap((contact, k) => {
        if (!contact) return [];
        const mean = means[k];
        const drawn = open[k].q.minus(face.test).times(mean?.value ?? outflow(k));
        const averaging = mean?.test.times(outflow(k).minus(mean.value)) ?? 0;
        return integral(contact.domain, drawn.plus(averaging).times(contact.conductance));
      }),
      weighted((k) => drive.test.times(saturation.within(open[k].p, drive.value)).times(skin)),
    ];
  };
  // While a well with a given pressure is idle, its equation says that its rate is zero.
  const [on, off] = isOn ? [parameter(() => Number(isOn())), parameter(() => Number(!isOn()))] : [1, 0];
  const holding = held ? pump.test.times(head.value.times(on).minus(parameter(held)).plus(pump.value.times(off))) : 0;
  const balance = head.test
    .times(pumping)
    .plus(holding)
    .times(-1)
    .plus(cut?.equation ?? 0);
  const process: Process = {
    name,
    mixes: true,
    unknowns: [
      head,
      ...(isSource || skin ? [drive] : []),
      ...means.flatMap((mean) => mean ?? []),
      ...(held ? [pump] : []),
      ...(loss?.unknowns ?? []),
      ...(cut ? [cut.share] : []),
    ],
    terms: () => [...joined(), scalarTerm(mesh, balance.plus(loss?.equations ?? 0), domain)],
    stored: () => (storage ? [scalarTerm(mesh, head.test.times(head.value).times(storage), domain)] : []),
  };
  return {
    process,
    head,
    disc,
    atRest: { terms: () => [weighted((k) => head.test.times(open[k].p.minus(head.value)))], weight: whole },
    bottom,
    layerSkin,
    warnings: () => [
      ...struckWarnings(name, struck),
      ...(held && bottom !== undefined && held() < bottom && (isOn?.() ?? true)
        ? [
            `The head that is given in the well "${name}" is below its bottom at ${Number(bottom.toPrecision(6))}, so it draws only as an empty well would.`,
          ]
        : []),
    ],
    stateIn(scalars, rise) {
      const isHeld = held && (isOn?.() ?? true);
      const now = isHeld ? scalars[pump.name] : (cut?.rateIn(scalars) ?? rate?.() ?? 0);
      const pressure = isHeld ? held() : Math.max(scalars[head.name], bottom ?? -Infinity);
      const isCut = cut !== undefined && scalars[cut.share.name] > 1e-9;
      return { pressure, rate: now, inflow: now - storage * rise, ...(isCut && { isCut }) };
    },
    faceIn: (scalars) => scalars[head.name] - skin * (scalars[drive.name] ?? 0) - (loss ? scalars[loss.lost.name] : 0),
  };
}
