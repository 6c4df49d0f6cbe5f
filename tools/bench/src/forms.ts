import type { Settings } from "./codes.ts";
import { benchPath, median, PEER_ENV, PYTHON, TIME, timeProcess } from "./process.ts";
import { count, megabytes, seconds, type Table, times } from "./table.ts";

interface FormRun {
  /** Of assembly and solve alone. */
  readonly seconds: number;
  readonly megabytes: number;
  readonly unknowns: number;
  readonly iterations: number;
  /** The load times the solution. */
  readonly work: number;
}

const OURS: string[] = [...TIME, process.execPath, "--import", "tsx", benchPath("src/form-program.ts")];
const PEER: string[] = ["mpirun", "-n", "2", ...TIME, PYTHON, benchPath("peer/forms.py")];
const AGREEMENT = 1e-6;

function runOnce(words: readonly string[]): FormRun {
  const { stdout, megabytes } = timeProcess(words, PEER_ENV);
  return { ...JSON.parse(stdout), megabytes };
}

/** A form of the user's own on a cube with so many divisions each way, beside FEniCSx with algebraic multigrid. */
export function ownForm(problem: "poisson" | "elasticity", divisions: number): (settings: Settings) => Table {
  return ({ small }: Settings): Table => {
    const rows = ["hexahedron", "tetrahedron"].map((cell: string): string[] => {
      const words: string[] = [problem, cell, `${small ? 10 : divisions}`];
      const both = [OURS, PEER].map(
        (code: string[]): FormRun => median((): FormRun => runOnce([...code, ...words]), small ? 1 : undefined),
      );
      const [ours, peer] = both;
      const gap: number = Math.abs(ours.work / peer.work - 1);
      if (!(gap <= AGREEMENT)) throw new Error(`The two codes differ by ${gap} on each ${cell}`);
      return [
        ...[cell, count(ours.unknowns), `${ours.iterations} and ${peer.iterations}`],
        ...[seconds(ours.seconds), seconds(peer.seconds), times(peer.seconds / ours.seconds)],
        ...[megabytes(ours.megabytes), megabytes(peer.megabytes)],
      ];
    });
    return {
      columns: ["Cell", "Unknowns", "Iterations", "Dualpore", "FEniCSx", "Faster", "Dualpore", "FEniCSx"],
      rows,
    };
  };
}
