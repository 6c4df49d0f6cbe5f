import {
  BOUNDARY_FACETS,
  coefficient,
  type Domain,
  type Expression,
  integral,
  namedRegion,
  ProblemError,
  type Term,
} from "@dualpore/fem";
import { memberCount } from "@dualpore/mesh";
import { conditionNames, facetsAlong, facetsOfNames, wallsOf } from "../problem/boundary.ts";
import { apertureShare } from "../problem/fractures.ts";
import {
  circleOf,
  conducts,
  conduitsOf,
  extentOf,
  hasMicro,
  NETWORKS,
  roundAxis,
  viscosityOf,
} from "../problem/medium.ts";
import type { FlowProblem, Leak, NetworkName } from "../problem/problem.ts";
import type { FlowSymbols, Process } from "../problem/process.ts";
import { onFractureFaces } from "../problem/thin-tensor.ts";
import { finite } from "../problem/well-keys.ts";
import { evaporation } from "../processes/evaporation.ts";
import { junctions } from "../processes/junction.ts";
import { leak } from "../processes/leak.ts";
import { outlet } from "../processes/outlet.ts";
import { recharge } from "../processes/recharge.ts";
import { seepage } from "../processes/seepage.ts";
import { type WellModel, well } from "../processes/well.ts";
import type { WellSetting } from "../wells/column.ts";
import { feelsMesh, pointIn } from "./point.ts";

/** A line may run inside the mesh, along its side, or both. */
function facetsOfLine({ mesh, facets }: FlowSymbols, name: string, path: readonly string[]): Domain[] {
  const domains: Domain[] = [];
  if (mesh.interfaces?.has(name)) domains.push({ ...facets, subset: facetsAlong(mesh, name) });
  if (mesh.boundaries.has(name) && memberCount(mesh, "boundaries", name) > 0)
    domains.push({ ...facets, kind: "boundary", subset: mesh.boundaries.get(name) });
  if (domains.length > 0) return domains;
  const known = [...new Set([...(mesh.interfaces?.keys() ?? []), ...mesh.boundaries.keys()])];
  const names = known.map((other) => `"${other}"`).join(", ");
  throw new ProblemError(path, `the mesh has no line "${name}"; it has ${names || "none"}`);
}

/** `conductances` gets a term for each leak that is no drain. A drain is left out, as it falls dry round a well that pumps. */
function networkProcesses(
  problem: FlowProblem,
  network: NetworkName,
  symbols: FlowSymbols,
  conductances: Term[],
  warnings: string[],
): Process[] {
  const { mesh } = problem;
  const leaking = (given: Leak, where: Domain[], weight: Expression, path: string[]): Process => {
    // The side of a map leaks over its saturated thickness.
    const isSide = path[1] === "boundary" && !symbols.saturation.isUpright;
    const onBanks = (domain: Domain): Expression =>
      domain.kind === "interior" && mesh.thin ? weight.minus(weight.times(onFractureFaces(mesh)).times(1 / 2)) : weight;
    if (!("drain" in given))
      conductances.push(
        ...where.map((domain) => integral(domain, coefficient(given.conductance).times(onBanks(domain)))),
      );
    return leak(network, given, where, (p) => (isSide ? symbols.saturation.within(p, weight) : weight), path);
  };
  const { outlets = {}, leakage = {} } = problem[network];
  const named = facetsOfNames(mesh, Object.keys(outlets).length > 0 ? conditionNames(problem, network) : [], [
    network,
    "boundary",
  ]);
  const onBoundaries = Object.entries(outlets).map(([name, given]) => {
    const facets = { ...BOUNDARY_FACETS, subset: named.get(name), degree: symbols.facets.degree };
    const path = [network, "boundary", name];
    if ("seepage" in given) return seepage(name, network, facets);
    return "rate" in given
      ? outlet(name, network, facets, finite(given.rate, [...path, "rate"]), symbols)
      : leaking(given, [facets], symbols.extent, path);
  });
  const inCells = Object.entries(leakage).map(([name, { region, line, at, ...given }]) => {
    const path = [network, "leakage", name];
    if (at) {
      if (region !== undefined || line !== undefined)
        throw new ProblemError([...path, "at"], 'a leakage at a point has no "region" and no "line"');
      const point = pointIn(mesh, at, [...path, "at"]);
      if (conducts(problem, network) && feelsMesh(mesh, point, given.conductance, symbols[network].K))
        warnings.push(
          `The leakage "${name}" conducts so well that its flow depends on the size of the cells at its point. Give it a region.`,
        );
      return leak(network, given, [point.domain], () => point.weight, path);
    }
    if (region !== undefined && !mesh.regions.has(region))
      throw new ProblemError([...path, "region"], `the mesh has no region "${region}"`);
    const cells = { ...(region && namedRegion(mesh, region)), ...symbols.leakageCells };
    if (line === undefined) return leaking(given, [cells], circleOf(problem), path);
    const share = new Float64Array(mesh.cellCount).fill(region === undefined ? 1 : 0);
    for (const cell of cells.subset ?? []) share[cell] = 1;
    // The ends of fractures are no part of a line's length.
    const facets = facetsOfLine(symbols, line, [...path, "line"]).map(({ subset, ...domain }) => ({
      ...domain,
      subset: domain.kind === "boundary" && mesh.thin ? mesh.thin.bulk.boundaries.get(line) : subset,
    }));
    return leaking(given, facets, roundAxis(problem).times(coefficient(share)), path);
  });
  return [
    ...onBoundaries,
    ...inCells,
    ...(problem[network].recharge === undefined ? [] : recharge(problem, network)),
    ...(problem[network].evaporation ? [evaporation(problem, network)] : []),
  ];
}

/** A network without a velocity can have nothing on facets, and an absent one nothing at all. */
function checkMicro(problem: FlowProblem): void {
  const onFacets = ["boundary", "outlets", "walls"] as const;
  const keys = hasMicro(problem) ? onFacets : ([...onFacets, "source", "leakage", "recharge", "evaporation"] as const);
  const key = keys.find((each) =>
    typeof problem.micro[each] === "object" ? Object.keys(problem.micro[each]).length > 0 : problem.micro[each],
  );
  if (key && !conducts(problem, "micro"))
    throw new ProblemError(
      ["micro", key === "outlets" ? "boundary" : key],
      `the micro network ${hasMicro(problem) ? "does not conduct" : "neither conducts nor exchanges"}, so no water can pass here`,
    );
}

function fractureProcesses(problem: FlowProblem, network: NetworkName): Process[] {
  const names = Object.keys(problem.fractures?.[network] ?? {});
  if (!conducts(problem, network) && names.length > 0)
    throw new ProblemError([network, "fractures"], "the micro network does not conduct, so it can have none");
  const wall = names.find((name) => problem[network].walls?.includes(name));
  if (wall !== undefined)
    throw new ProblemError([network, "fractures", wall], `"${wall}" is a wall too; give it a low value across instead`);
  const conduits = conducts(problem, network) && conduitsOf(problem, network);
  if (!conduits) return [];
  const factor = extentOf(problem).over(apertureShare(problem)).over(viscosityOf(problem));
  return [junctions(network, conduits, wallsOf(problem, network), factor)];
}

/** What wells need to know, and the processes of a problem's outlets, leakage and recharge. Collective on a part. */
export function surfaceOf(
  problem: FlowProblem,
  symbols: FlowSymbols,
): { setting: WellSetting; others: Process[]; warnings: string[] } {
  checkMicro(problem);
  const leaks: Term[][] = [[], []];
  const warnings: string[] = [];
  const others = NETWORKS.flatMap((network, k) => networkProcesses(problem, network, symbols, leaks[k], warnings));
  return { setting: { problem, symbols, leaks }, others, warnings };
}

/** The processes of a problem's outlets, leakage, recharge and wells, and the wells apart. Collective on a part. */
export function siteOf(
  problem: FlowProblem,
  symbols: FlowSymbols,
): { processes: Process[]; wells: WellModel[]; warnings: string[] } {
  const { setting, others, warnings } = surfaceOf(problem, symbols);
  const taken = [
    "storage",
    "source",
    "recharge",
    ...NETWORKS.flatMap((network) => Object.keys(problem[network].boundary ?? {})),
    ...others.map(({ name }) => name),
  ];
  const wells = Object.entries(problem.wells ?? {}).map(([name, given]) => {
    if (taken.includes(name))
      throw new ProblemError(["wells", name], `the budget has another line "${name}"; give the well another name`);
    return well(name, given, setting);
  });
  const ofFractures = NETWORKS.flatMap((network) => fractureProcesses(problem, network));
  return { processes: [...others, ...ofFractures, ...wells.map(({ process }) => process)], wells, warnings };
}
