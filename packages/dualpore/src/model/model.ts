import {
  checkFlow,
  checkTransport,
  type FlowMethod,
  type FlowProblem,
  type ProblemError,
  type TransportProblem,
} from "@dualpore/forms";
import type { Mesh } from "@dualpore/mesh";
import { type CaseError, type CasePath, type Fault, startsWith } from "../case/issues.ts";
import { type CaseDocument, documentOf, type ParsedCase } from "../case/parse.ts";
import type { Case, Spec } from "../case/schema.ts";
import { type Cluster, checkDistributed } from "../cluster/share.ts";
import { Checker } from "./checker.ts";
import { type Grids, type ReadFile, readGrids } from "./files.ts";
import { bindMethod, bindProblem } from "./flow.ts";
import { buildMesh, type MeshContext } from "./mesh.ts";
import { checkNames } from "./names.ts";
import { checkObservations } from "./observations.ts";
import { sizeCheck } from "./size.ts";
import { bindTransport, type FlowBindings } from "./transport.ts";

/** What a case needs from its surroundings. */
export interface LoadOptions {
  /** Needed if the case names a mesh or a GRDECL file. */
  readonly readFile?: ReadFile;
  /** Bytes that the run may take. A case that needs more is refused before it takes them. Default: no limit. */
  readonly memoryLimit?: number;
  /** Spreads the case over ranks, which must all make the same call, each with its own `memoryLimit`. */
  readonly cluster?: Cluster;
}

/** A case with its files read, applied to one mesh. */
export interface Model extends MeshContext {
  readonly document: CaseDocument;
  readonly spec: Spec;
  readonly grids: Grids;
  readonly mesh: Mesh;
  readonly problem: FlowProblem;
  readonly method: FlowMethod;
  readonly transport?: TransportProblem;
  readonly bindings: FlowBindings;
}

/** All that the forms find wrong without solving. */
export function problemFaults({ problem, method, transport }: Model): ProblemError[] {
  return [...checkFlow(problem, method), ...(transport ? checkTransport(transport, method) : [])];
}

function related(a: CasePath, b: CasePath): boolean {
  return startsWith(a, b) || startsWith(b, a);
}

/** The error for everything that is known to be wrong, with all that the forms can add without solving. */
export function modelError(model: Model, thrown?: ProblemError): CaseError {
  const { document, checker } = model;
  const known = [...document.issues, ...checker.faults].map(({ path }) => path);
  // A boundary that is misnamed or misread is taken as closed, and the flows then need not balance.
  const doubtful = known.some((path) => path.includes("boundary") || path[0] === "mesh");
  const isNew = ({ path }: Fault): boolean =>
    !known.some((other) => related(path, other)) && !(doubtful && path.at(-1) === "boundary");
  const found = problemFaults(model);
  const problems = found.length === 0 && thrown ? [thrown] : found;
  return document.error([...checker.faults, ...problems.filter(isNew)]);
}

/** The same case on another mesh, with all that it gives cell by cell derived anew. */
export function onMesh(model: Omit<Model, "mesh" | "problem" | "method" | "bindings">, mesh: Mesh): Model {
  const { document, spec, grids, checker } = model;
  const { transport, bindings } = bindTransport(spec, mesh, grids, checker);
  const problem = bindProblem(spec, mesh, grids, checker, bindings);
  const applied = { ...model, mesh, problem, transport, bindings, method: bindMethod(spec.method, mesh, checker) };
  if (document.issues.length > 0 || checker.faults.length > 0) throw modelError(applied);
  return applied;
}

/** The mesh of a case, as far as its own section allows. */
export async function loadMesh(document: CaseDocument, options: LoadOptions): Promise<MeshContext & { mesh?: Mesh }> {
  const { spec } = document;
  const ranks = options.cluster?.world;
  const limits = ranks?.gather(options.memoryLimit) ?? [options.memoryLimit];
  const memory = limits.reduce<number>((sum, limit = Number.POSITIVE_INFINITY) => sum + limit, 0);
  const context = { checker: new Checker(), tooLarge: sizeCheck(spec.method, memory), ranks };
  if (ranks || spec.solver?.kind === "petsc") checkDistributed(spec, context.checker);
  context.checker.warnings.push(...document.warnings);
  return { ...context, mesh: spec.mesh && (await buildMesh(spec.mesh, options.readFile, context)) };
}

function hasFlow(spec: Partial<Spec>): spec is Spec {
  return [spec.mesh, spec.viscosity, spec.transfer, spec.macro, spec.micro].every(Boolean);
}

/** Reads a case's files and applies it to its mesh. Throws a `CaseError` with every mistake that it can find. */
export async function loadModel(input: Case | ParsedCase, options: LoadOptions): Promise<Model> {
  const document = documentOf(input);
  const { spec } = document;
  const { mesh, ...context } = await loadMesh(document, options);
  const { checker } = context;
  const grids = await readGrids(spec, options.readFile, checker);
  if (!mesh) throw document.error(checker.faults);
  checkNames(document.data, mesh, checker);
  checkObservations(spec, mesh, checker);
  if (!hasFlow(spec)) throw document.error(checker.faults);
  return onMesh({ ...context, document, spec, grids }, mesh);
}
