export { SolverError, type SolverFailure } from "./errors.ts";
export type { Threads } from "./runtime/threads.ts";
export { Workspace, type WorkspaceOptions } from "./runtime/workspace.ts";
