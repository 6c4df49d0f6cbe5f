import { isMainThread } from "node:worker_threads";
import { SolverError } from "@dualpore/solvers";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { version } from "../../package.json";
import { ClusterError } from "../cluster/failure.ts";
import { endOtherProcesses, shouldReport } from "../cluster/launcher.ts";
import { OutputError } from "../disk/folder.ts";
import { SOLVER_KINDS } from "../features/solver.ts";
import { CaseError } from "../input/issues.ts";
import { messageOf } from "../words.ts";
import { check } from "./check.ts";
import { fitCase } from "./fit.ts";
import { init, STARTERS } from "./init.ts";
import { describeMesh } from "./mesh.ts";
import { restartUnderAddressLimit } from "./restart.ts";
import { run } from "./run.ts";
import { printSchema } from "./schema.ts";
import { mute, printError } from "./terminal.ts";
import { serveTrials } from "./trial-threads.ts";

const BAD_INPUT = 2;
const FAILURE = 1;
const MOST_THREADS = 256;
const MOST_SAMPLES = 10_000;

function upTo(most: number): (text: string) => number {
  return (text) => {
    if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from 1 to ${most}.`);
  };
}

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError("It must be a whole number from 0 to 65535.");
}

function append(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function pluginOption(): Option {
  return new Option("--plugin <file>", "run a JavaScript module that adds keys to the case; may be repeated").argParser(
    append,
  );
}

function setOption(): Option {
  return new Option("--set <key.path=value>", "change a value of the case; may be repeated").argParser(append);
}

function withRunOptions(command: Command): Command {
  return command
    .argument("<case>", "a case file, in YAML or JSON")
    .addOption(new Option("--out <folder>", "where the results go (default: results/<case name>)").conflicts("output"))
    .option("--no-output", "write no files")
    .option("--json", "print the summary as JSON, and nothing else")
    .addOption(setOption())
    .addOption(pluginOption())
    .addOption(new Option("--solver <kind>", "the linear solver (default: the case's, or auto)").choices(SOLVER_KINDS))
    .option("--threads <count>", "threads to use (default: all cores)", upTo(MOST_THREADS));
}

function commandLine(): Command {
  const program = new Command("dualpore")
    .description("Flow in rock and soil with two pore networks.")
    .version(version)
    .exitOverride()
    .addHelpText(
      "after",
      "\nStart with: dualpore init && dualpore run case.yaml\nExit status: 0 done, 2 bad input, 1 anything else.",
    );
  withRunOptions(program.command("run").description("solve a case and write its results"))
    .addOption(new Option("--resume", "go on from the last checkpoint of a run in time").conflicts("output"))
    .action(run);
  withRunOptions(program.command("fit").description("adjust a case's parameters to match its observations"))
    .option("--samples <count>", "then draw and run so many models from the fit's distribution", upTo(MOST_SAMPLES))
    .option("--seed <number>", "the same number draws the same models (default: 1)", upTo(2 ** 31 - 1))
    .action(fitCase);
  program
    .command("check")
    .description("find every mistake in a case without solving it")
    .argument("<case>", "a case file, in YAML or JSON")
    .addOption(setOption())
    .addOption(pluginOption())
    .action(check);
  program
    .command("schema")
    .description("print the JSON Schema of a case file, for an editor's completion")
    .addOption(pluginOption())
    .action(printSchema);
  program
    .command("mesh")
    .description("list a mesh's regions, boundaries and quality")
    .argument("<file>", "a Gmsh mesh, an Eclipse deck, a layer of a GIS, or a case file")
    .option("--json", "print it as JSON")
    .addOption(setOption())
    .action(describeMesh);
  program
    .command("init")
    .description("write a commented starter case")
    .argument("[file]", "the file to write", "case.yaml")
    .addOption(new Option("--starter <name>", "which case").choices(Object.keys(STARTERS)).default("flow"))
    .action(init);
  program
    .command("studio")
    .description("serve the studio, to edit, solve and explore cases in a browser")
    .option("--port <number>", "the port on 127.0.0.1; 0 is any free one (default: 8642, if it is free)", portNumber)
    .action(async (flags) => (await import("./studio.ts")).studio(flags));
  return program;
}

/** Tells the user what went wrong, and gives the exit status for it. */
function fail(error: unknown): number {
  if (error instanceof CaseError) {
    printError(error.message);
    return BAD_INPUT;
  }
  if (error instanceof SolverError) printError(`error: ${error.message}\nThere is no result.`);
  else if (error instanceof OutputError || error instanceof ClusterError) printError(`error: ${error.message}`);
  else if (process.env.DUALPORE_DEBUG && error instanceof Error) printError(`${error.stack}`);
  else
    printError(
      `error: ${messageOf(error)}\nDualpore did not foresee this. Set DUALPORE_DEBUG=1 to see where it arose.`,
    );
  return error instanceof OutputError && error.reason === "folder" ? BAD_INPUT : FAILURE;
}

async function main(): Promise<void> {
  try {
    if (!restartUnderAddressLimit()) await commandLine().parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
      return;
    }
    if (!(await shouldReport(error))) mute();
    const status = fail(error);
    process.exitCode = status;
    endOtherProcesses(error, status);
  }
}

if (isMainThread) main();
else serveTrials();
