export { ClusterError } from "./cluster/failure.ts";
export { OutputError } from "./disk/folder.ts";
export { type CaseFile, readCaseFile } from "./disk/read.ts";
export { saveFiles } from "./disk/save.ts";
export { type RunOptions, type RunResult, runCaseFile } from "./run-file.ts";
