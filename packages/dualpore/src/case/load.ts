import { ProblemError } from "@dualpore/fem";
import type { Mesh } from "@dualpore/mesh";
import { checkFlow, checkTransport } from "@dualpore/porous";
import type { AskedFoci } from "../core/feature.ts";
import { blamingPlugins } from "../features/plugins.ts";
import { calendarOf } from "../input/calendar.ts";
import { CaseError, type CasePath, type Fault, startsWith } from "../input/issues.ts";
import { Checker, type ReadFile } from "../model/checker.ts";
import { CoefficientBinder } from "../model/coefficients.ts";
import { formFaults, inWords, wordsOf } from "../model/form.ts";
import { placedOn, readGrids } from "../model/grids.ts";
import { readShapes } from "../model/layers.ts";
import { buildMesh } from "../model/mesh.ts";
import type { LoadOptions, Model } from "../model/model.ts";
import { checkNames } from "../model/names.ts";
import { samplerOf } from "../model/piecewise.ts";
import { sizeCheck } from "../model/size.ts";
import { type CaseDocument, documentOf, type ParsedCase } from "./parse.ts";
import { resolved } from "./resolve.ts";
import { type Case, FEATURES, type Spec } from "./schema.ts";
import { Variants } from "./variants.ts";

export type CaseModel = Model<Spec> & { readonly document: CaseDocument };

/** A fault that the forms have found, in the case's words. A NaN may come from a raster that has no value there. */
function explained({ spec, checker }: CaseModel, found: Fault): Fault {
  const { path, message } = inWords(wordsOf(spec), found);
  const gap = /NaN|not a number/.test(message) && Array.from(checker.fields, ({ gap }) => gap).find(Boolean);
  return { path, message: gap ? `${message}; ${gap}` : message };
}

/** All that the forms find wrong without solving. */
function problemFaults(model: CaseModel): Fault[] {
  const { problem, method, transport, timeline } = model;
  try {
    const found = [
      ...checkFlow(problem, method, { stepped: timeline?.stores }),
      ...(transport ? checkTransport(transport, method) : []),
    ];
    return found.map((fault) => explained(model, fault));
  } catch (error) {
    throw blamingPlugins(model, error);
  }
}

function related(a: CasePath, b: CasePath): boolean {
  return startsWith(a, b) || startsWith(b, a);
}

/** The error for everything that is known to be wrong, with all that the forms can add without solving. */
export function modelError(model: CaseModel, thrown?: ProblemError): CaseError {
  const { document, checker } = model;
  const known = [...document.issues, ...checker.faults].map(({ path }) => path);
  // A boundary that is misnamed or misread is taken as closed, and the flows then need not balance.
  const doubtful = known.some(
    (path) => path.includes("boundary") || path[0] === "mesh" || path[0] === "wells" || path[0] === "time",
  );
  const isNew = ({ path }: Fault): boolean =>
    !known.some((other) => related(path, other)) && !(doubtful && path.at(-1) === "boundary");
  const found = problemFaults(model);
  const problems = found.length === 0 && thrown ? [explained(model, thrown)] : found;
  return document.error([...checker.faults, ...problems.filter(isNew)]);
}

/** The case on a mesh, with all that it gives cell by cell derived anew. */
export function onMesh(source: Pick<CaseModel, "document" | "spec" | "grids" | "checker">, mesh: Mesh): CaseModel {
  const { document, spec, grids, checker } = source;
  // A viscosity may ask for c though the section that gives c is faulty.
  const bindings = {
    live: spec.time !== undefined || spec.transport !== undefined,
    time: 0,
    concentration: samplerOf(0),
    micro: samplerOf(0),
  };
  const medium = new CoefficientBinder(mesh, grids, checker, bindings, true);
  const loads = new CoefficientBinder(mesh, grids, checker, bindings);
  const model = { document, spec, grids, checker, mesh, bindings, medium, loads } as CaseModel;
  for (const feature of FEATURES) Object.assign(model, feature.bind?.(model));
  if (document.issues.length > 0 || checker.faults.length > 0) throw modelError(model);
  return model;
}

/** What a mesh is made fine for: what the features have `asked`, and unless they are turned off, an outline's `narrows`. */
interface Detail {
  readonly asked?: AskedFoci;
  readonly narrows?: boolean;
}

function checkerFor({ spec, warnings, issues, constants }: CaseDocument, options: LoadOptions): Checker {
  const ranks = options.cluster?.world;
  const limits = ranks?.gather(options.memoryLimit) ?? [options.memoryLimit];
  const memory = limits.reduce<number>((sum, limit = Number.POSITIVE_INFINITY) => sum + limit, 0);
  // Each rank holds the whole of a deck, and all must refuse it or none.
  const memoryLimit = Math.min(...limits.map((limit) => limit ?? Number.POSITIVE_INFINITY));
  const decks = { readFile: options.readIncluded ?? options.readFile, memoryLimit };
  const checker = new Checker([...warnings], sizeCheck(spec.method, memory), options.readFile, decks);
  Object.assign(checker, { constants, isSound: issues.length === 0 });
  const isUpright = spec.mesh?.axisymmetric || spec.waterTable || spec.bodyForce || spec.transport?.density;
  checker.isMap = Boolean(spec.thickness ?? spec.bottom) && !isUpright;
  checker.timeUnit = spec.units?.time;
  checker.calendar = calendarOf({ time: spec.time ?? spec.transport?.time, units: spec.units });
  checker.frame.spec = spec;
  return checker;
}

/** The case with the tables and rasters that its expressions use. */
export function withFiles(document: CaseDocument, options: LoadOptions): Promise<CaseDocument> {
  return resolved(document, checkerFor(document, options));
}

/** The mesh of a case, as far as its own section allows, unless it is `made` already. */
export async function loadMesh(
  document: CaseDocument,
  options: LoadOptions,
  made?: Mesh,
  { asked = {}, narrows }: Detail = {},
): Promise<[Checker, Mesh?]> {
  const [{ spec }, checker] = [document, checkerFor(document, options)];
  if (made) {
    await readShapes(spec.mesh, checker);
    return [checker, made];
  }
  const wanted = (mesh: Mesh, level: number): Uint8Array | undefined =>
    FEATURES.map(({ mark }) => mark?.(spec, mesh, level, asked)).find(Boolean);
  const foci = FEATURES.flatMap(({ foci }) => foci?.(spec, asked) ?? []);
  const walls = [spec.macro, spec.micro].flatMap((network) => network?.walls ?? []);
  const fractures = [spec.macro, spec.micro].flatMap((network) => Object.keys(network?.fractures ?? {}));
  const detail = { foci, walls, fractures, narrows };
  return [checker, spec.mesh && (await buildMesh(spec.mesh, checker, options.cluster?.world, wanted, detail))];
}

/** Whether the sections without which there is no flow are sound. */
function hasFlow(spec: Partial<Spec>, { data, issues }: CaseDocument): spec is Spec {
  const needed = ["mesh", "macro", "micro", "viscosity", "transfer", "exchange"] as const;
  const lost = needed.some((key) => !spec[key] && (key in Object(data) || issues.some(({ path }) => path[0] === key)));
  return !lost && formFaults(data as Record<string, unknown>).length === 0;
}

async function readModel(
  document: CaseDocument,
  options: LoadOptions,
  made?: Mesh,
  detail?: Detail,
): Promise<CaseModel> {
  const { spec } = document;
  const [checker, mesh] = await loadMesh(document, options, made, detail);
  // These methods, and the checkpoints of earlier releases, have no thin cells. The run then warns of a deck's multipliers.
  const isPlain = spec.method?.family === "cg" || spec.transport?.scheme === "supg" || detail?.narrows === false;
  let grids = await readGrids(spec, checker, !isPlain);
  if (!mesh) throw document.error(checker.faults);
  checker.forgetDecks();
  // Only a mesh that is refined later needs the decks again, and a part never is.
  if (mesh.part) grids = placedOn(mesh, grids, spec, checker);
  checkNames(document.data, mesh, checker);
  for (const feature of FEATURES) await feature.check?.(spec, mesh, checker);
  if (!hasFlow(spec, document)) throw document.error(checker.faults);
  const opened = FEATURES.map(({ open }) => open?.(spec, mesh, checker)).find(Boolean);
  return onMesh({ checker, document, spec, grids }, opened ?? mesh);
}

/** What the features ask of the mesh, now that they know the rock. */
function askedBy(model: CaseModel, asked: AskedFoci): AskedFoci | undefined {
  try {
    return FEATURES.map(({ ask }) => ask?.(model, asked)).find(Boolean);
  } catch (error) {
    throw error instanceof ProblemError ? modelError(model, error) : blamingPlugins(model, error);
  }
}

/** Keeps the files that are read. A later mesh must `recall` them, as each reading counts in a checkpoint's fingerprint. */
export function remembering(readFile: ReadFile): { read: ReadFile; recall: ReadFile; forget(): void } {
  const files = new Map<string, ReturnType<ReadFile>>();
  const read: ReadFile = (path) => files.set(path, readFile(path)).get(path) as ReturnType<ReadFile>;
  return { read, recall: (path) => files.get(path) ?? read(path), forget: () => files.clear() };
}

/** A mesh is made again at most this often. */
const MOST_REMESHINGS = 3;

async function refined(first: CaseModel, remade: (detail: Detail) => Promise<CaseModel>): Promise<CaseModel> {
  let [model, asked] = [first, askedBy(first, {})];
  for (let round = 1; asked; round++) {
    try {
      model = await remade({ asked });
    } catch (error) {
      // The finer mesh is too large. The run goes on with the last one, and warns of what that cannot resolve.
      if (error instanceof CaseError) break;
      throw error;
    }
    asked = round < MOST_REMESHINGS ? askedBy(model, asked) : undefined;
  }
  return model;
}

/**
 * Reads a case's files and applies it to its mesh. Throws a `CaseError` with every mistake that it can find. The first mesh
 * is made again where the model asks for smaller cells, unless it was `made` already. One that `mustBePlain` has
 * no such detail, as the checkpoints of earlier releases need.
 */
export async function loadModel(
  input: Case | ParsedCase,
  options: LoadOptions,
  made?: Mesh,
  mustBePlain?: (first: CaseModel) => boolean,
): Promise<CaseModel> {
  const [files, included] = [options.readFile, options.readIncluded].map((read) => read && remembering(read));
  const reading = { ...options, readFile: files?.read, readIncluded: included?.read };
  const document = await withFiles(documentOf(input, options.plugins), reading);
  const first = await readModel(document, reading, made);
  const again = { ...options, readFile: files?.recall, readIncluded: included?.recall };
  const remade = (detail: Detail): Promise<CaseModel> => readModel(document, again, undefined, detail);
  const model = made ? first : await (mustBePlain?.(first) ? remade({ narrows: false }) : refined(first, remade));
  // The model keeps its means to read, and must not keep the files with them.
  for (const each of [files, included]) each?.forget();
  return model;
}

/** What `checkCase` gives for a sound case. */
export interface CheckResult {
  readonly mesh: Mesh;
  readonly warnings: readonly string[];
}

/**
 * Reads a case's files and finds all that is wrong with it, short of solving.
 * @throws {CaseError} with every mistake found.
 */
export async function checkCase(input: Case | ParsedCase, options: LoadOptions = {}): Promise<CheckResult> {
  const model = sound(await loadModel(input, options));
  const { checker, mesh } = model;
  await new Variants(documentOf(input, options.plugins), options, mesh).check(model, sound);
  return { mesh: mesh.thin?.bulk ?? mesh, warnings: [...mesh.warnings, ...checker.warnings] };
}

function sound(model: CaseModel): CaseModel {
  const faults = problemFaults(model);
  if (faults.length > 0) throw model.document.error(faults);
  return model;
}
