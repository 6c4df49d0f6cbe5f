export { ClusterError } from "./cluster/failure.ts";
export { OutputError } from "./node/folder.ts";
export { type CaseFile, readCaseFile } from "./node/read.ts";
export { type RunOptions, type RunResult, runCaseFile } from "./node/run.ts";
export { saveFiles } from "./node/save.ts";
