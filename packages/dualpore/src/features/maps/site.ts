import { CELLS, type Coefficient, coefficient, integral } from "@dualpore/fem";
import { atCentres, indicesWhere } from "@dualpore/fem/internal";
import { cellField, inBulk, type Mesh, mapPoints } from "@dualpore/mesh";
import type { FacetSet, FieldMapOptions, MeshMapOptions, PartMapOptions, PointSet } from "@dualpore/plot";
import { type FlowProblem, type Network, type NetworkName, sealedCells } from "@dualpore/porous";
import { type Block, noteInPlaceOfMaps, type Section } from "../../core/blocks.ts";
import type { Feature } from "../../core/feature.ts";
import { labelOf, type Subject } from "../../core/units.ts";
import { titleOf, viewsOf, wellMarks } from "../../core/views.ts";
import { REST } from "../../model/names.ts";
import { reachOf } from "../../model/reach.ts";
import type { Reach } from "../../model/regions.ts";
import { rounded } from "../../words.ts";

const NETWORKS = ["macro", "micro"] as const;
const MOST_REGIONS = 20;
const MOST_NAMES = 20;

function bulkOf({ mesh }: FlowProblem): Mesh {
  return mesh.thin?.bulk ?? mesh;
}

function conditionText(condition: object, word: string): string {
  const { pressure, normalVelocity, rate, drain, bottom, conductance } = condition as Record<string, unknown>;
  const stated = (name: string, value: unknown): string =>
    typeof value === "number" ? `${name} ${rounded(value)}` : name;
  if ("seepage" in condition) return "seepage face";
  if (normalVelocity !== undefined) return normalVelocity === 0 ? "closed" : stated("outward velocity", normalVelocity);
  if (rate !== undefined) return stated("outflow", rate);
  if (drain !== undefined) return stated("drain, level", drain).replace(/, level$/, "");
  const kind = bottom !== undefined ? "river, " : conductance !== undefined ? "leaky, " : "";
  return (kind + stated(word, pressure)).replace(/, \w+$/, "");
}

/** A name with what acts there. `roleIn` says what does in one network. */
function described(problem: FlowProblem, name: string, roleIn: (network: Network) => string | undefined): string {
  const networks = NETWORKS.filter((each) => each === "macro" || problem.micro.permeability !== 0);
  const roles = networks.map((each) => roleIn(problem[each]));
  const texts = roles.every((role) => role === roles[0])
    ? [roles[0]]
    : roles.map((role, i) => role && `${role} (${networks[i]})`);
  return [name, texts.filter(Boolean).join("; ")].filter(Boolean).join(": ");
}

export function fracturesOf(problem: FlowProblem): FacetSet[] {
  const { thin } = problem.mesh;
  if (!thin) return [];
  const sealed = NETWORKS.map((network) => sealedCells(problem, network));
  const facetsOf = (isSealed: boolean): Int32Array =>
    thin.facets.filter((_, k) => sealed.some((cells) => cells.has(thin.bulk.cellCount + k)) === isSealed);
  return [
    { label: "open fractures", facets: facetsOf(false), inner: true, colour: "#8c510a" },
    { label: "sealed faults", facets: facetsOf(true), inner: true, colour: "#c51b7d" },
  ].filter(({ facets }) => facets.length > 0);
}

/** The regions, the boundaries that have a condition or are a well's face, and the lines inside the mesh. */
function partsOf(problem: FlowProblem, word: string): Required<Pick<PartMapOptions, "regions" | "facets">> {
  const [mesh, { wells = {} }] = [bulkOf(problem), problem];
  const leaking = ({ leakage = {} }: Network, key: "region" | "line", name: string): string | undefined => {
    const leak = Object.values(leakage).find((each) => each[key] === name);
    return leak && conditionText(leak, word);
  };
  const regions = [...mesh.regions]
    .filter(([, cells]) => cells.length > 0)
    .sort((a, b) => b[1].length - a[1].length)
    .slice(0, MOST_REGIONS)
    .map(([name, cells]) => ({
      cells,
      label: described(problem, name, (network) => leaking(network, "region", name)),
    }));
  const onBoundary = (name: string): string =>
    described(problem, name, (network) => {
      const condition = network.boundary?.[name] ?? network.outlets?.[name];
      const well = Object.keys(wells).find((each) => wells[each].boundary === name);
      return condition ? conditionText(condition, word) : well ? `well ${well}` : leaking(network, "line", name);
    });
  const named = [...mesh.boundaries].filter(([name, facets]) => onBoundary(name) !== name && facets.length > 0);
  const taken = new Set(named.flatMap(([, facets]) => [...facets]));
  if (!mesh.boundaries.has(REST) && onBoundary(REST) !== REST)
    named.unshift([REST, indicesWhere(mesh.boundary.count, (facet) => !taken.has(facet))]);
  const inside = [...(mesh.interfaces ?? [])]
    .filter(([name, facets]) => facets.length > 0 && !problem.mesh.thin?.cells.has(name))
    .map(([name, facets]): FacetSet => {
      const label = described(problem, name, (network) =>
        network.walls?.includes(name) ? "wall" : leaking(network, "line", name),
      );
      return { label, facets, inner: true };
    });
  const outside = named.map(([name, facets]) => ({ label: onBoundary(name), facets }));
  return { regions, facets: [...fracturesOf(problem), ...outside, ...inside].slice(0, MOST_NAMES) };
}

/** The rivers, drains, walls and fractures inside a map or a slice, by which a reader finds the way on it. */
export function landmarks({ solution: { problem } }: Subject, { cut }: MeshMapOptions): FacetSet[] {
  if (problem.mesh.dim !== 2 && !cut) return [];
  const lines = [...(problem.mesh.interfaces ?? [])].slice(0, MOST_NAMES).flatMap(([label, facets]) => {
    const isWall = NETWORKS.some((name) => problem[name].walls?.includes(label));
    const leaks = NETWORKS.some((name) =>
      Object.values(problem[name].leakage ?? {}).some(({ line }) => line === label),
    );
    return isWall || leaks ? { label, facets, inner: true, colour: isWall ? "#444444" : "#1670e6" } : [];
  });
  return [...fracturesOf(problem), ...lines];
}

/** The map of a coefficient in the cells that it reaches, unless it is the same in all of them. */
function mapsOf(subject: Subject, given: Coefficient, options: FieldMapOptions, reaches?: Reach): Block[] {
  const { mesh } = subject.solution.problem;
  if (typeof given === "number") return [];
  const all = given instanceof Float64Array ? given : atCentres(mesh, [[integral(CELLS, coefficient(given))]])[0];
  const values = reaches ? all.map((value, cell) => (reaches(cell) ? value : Number.NaN)) : all;
  let [low, high] = [Infinity, -Infinity];
  for (let cell = 0; cell < values.length; cell++) {
    if (values[cell] < low) low = values[cell];
    if (values[cell] > high) high = values[cell];
  }
  if (!(high - low > 1e-9 * Math.abs(high))) return [];
  const style = { colourMap: "cividis", log: low > 0 && high > 10 * low, meshLines: false, ...options } as const;
  return viewsOf(subject).map(
    (view) => (plot) =>
      plot.fieldMap(inBulk(cellField(mesh, values)), { ...style, ...view, ...wellMarks(subject, view) }),
  );
}

function materialMaps(subject: Subject, name: NetworkName): Block[] {
  const { problem } = subject.solution;
  const { permeability, leakage = {} } = problem[name];
  const word = subject.presentation?.inHeads ? "conductivity" : "permeability";
  const own = titleOf(subject, name, word);
  const label = labelOf(subject, word);
  return [
    ...(Array.isArray(permeability)
      ? mapsOf(subject, permeability[0][0], { title: `${own} along x`, label })
      : mapsOf(subject, permeability as Coefficient, { title: own, label })),
    ...Object.entries(leakage).flatMap(([leak, { conductance, at, region, line }]) => {
      if (at || typeof conductance === "number") return [];
      const limits = [reachOf(problem.mesh, { region }), reachOf(problem.mesh, { line })];
      const reaches: Reach = (cell) => limits.every((within) => within?.(cell) ?? true);
      return mapsOf(subject, conductance, { title: `Conductance of ${leak}`, label: "conductance" }, reaches);
    }),
  ];
}

/** A 1D mesh has points for boundaries. */
function asMarkers(mesh: Mesh, facets: readonly FacetSet[]): PartMapOptions["markers"] {
  return facets
    .filter(({ inner }) => !inner)
    .map(({ label, facets }) => ({
      label,
      points: Array.from(facets, (facet) =>
        mapPoints(mesh, mesh.boundary.cells[facet], mesh.embeddings[mesh.boundary.embeddings[facet]].corners),
      ),
    }));
}

/** Where something was measured. */
type Observed = readonly { readonly name: string; readonly at?: readonly number[] }[];

/** The boreholes on a map. What is measured in a well has that well's mark. */
function boreholeMarks({ mesh, wells = {} }: FlowProblem, observed: Observed): PointSet[] {
  const taken = new Set(Object.values(wells).map(({ at }) => `${at}`));
  const shown = observed.flatMap(({ name, at }) =>
    at && !taken.has(`${at}`) && taken.add(`${at}`) ? { name, at } : [],
  );
  if (mesh.dim !== 2 || shown.length === 0) return [];
  const names = shown.length <= MOST_NAMES ? shown.map(({ name }) => name) : [];
  return [{ label: "observations", points: shown.map(({ at }) => at), names, marker: "triangle", colour: "#7b3294" }];
}

/** What a model is made of. It needs no solution. */
export function siteSection(subject: Subject, observed: Observed = []): Section {
  const { problem } = subject.solution;
  const mesh = bulkOf(problem);
  const section = { place: 28, heading: "The model" };
  if (noteInPlaceOfMaps(mesh)) return { ...section, blocks: [] };
  const parts = partsOf(problem, subject.presentation?.inHeads ? "head" : "pressure");
  const marksIn = (view: MeshMapOptions): MeshMapOptions => {
    const { markers = [], curves } = wellMarks(subject, view);
    return { markers: [...markers, ...boreholeMarks(problem, observed)], curves };
  };
  const maps = viewsOf(subject).map<Block>(
    (view) => (plot) =>
      plot.meshMap(mesh, {
        title: "Regions, boundaries and wells",
        meshLines: "faint",
        ...parts,
        ...view,
        ...(mesh.dim === 1 ? { markers: asMarkers(mesh, parts.facets) } : marksIn(view)),
      }),
  );
  return { ...section, blocks: [...maps, ...NETWORKS.flatMap((name) => materialMaps(subject, name))] };
}

/** The maps of regions, boundaries, wells and materials. */
export const site = { report: (result) => [siteSection(result, result.comparisons)] } satisfies Feature<unknown>;
