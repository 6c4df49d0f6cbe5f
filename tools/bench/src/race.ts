import type { Probe, Summary } from "dualpore";
import { type PeerSetting, type Run, runOurs, runPeer } from "./process.ts";
import { count, megabytes, seconds, type Table, times } from "./table.ts";

const CASES: Record<string, PeerSetting> = {
  layered: { ranks: 1, solver: "mumps-amd" },
  "smooth-2d": { ranks: 2, solver: "mumps-amd" },
  "cubic-2d": { ranks: 2, solver: "mumps-amd" },
  reservoir: { ranks: 2, solver: "mumps" },
  hexahedra: { ranks: 2, solver: "ilu", options: "-ksp_type bcgsl" },
  wellbore: { ranks: 2, solver: "ilu", options: "-ksp_type bcgs" },
};
const AGREEMENT = 1e-4;

/** The largest difference at the probes, each field relative to its largest value there. */
export function disagreement(ours: Pick<Summary, "probes">, theirs: Pick<Summary, "probes">): number {
  const gaps = (["u1", "p1", "u2", "p2"] as const).map((field: "u1" | "p1" | "u2" | "p2"): number => {
    const [a, b] = [ours, theirs].map(({ probes }: Pick<Summary, "probes">): number[] =>
      probes.flatMap((probe: Probe): number | readonly number[] => probe[field]),
    );
    return (
      Math.max(...b.map((value: number, i: number): number => Math.abs(value - a[i]))) / Math.max(...b.map(Math.abs))
    );
  });
  return Math.max(...gaps);
}

export function race(): Table {
  const rows = Object.entries(CASES).map(([name, setting]: [string, PeerSetting]): string[] => {
    const [ours, peer] = [runOurs(name), runPeer(name, setting)];
    const problem = [name, count(ours.summary.unknowns), count(ours.summary.solver.iterations)];
    // BiCGStab breaks down now and then.
    if (!peer.summary.solver.converged || peer.summary.solver.residual === null)
      return [...problem, seconds(ours.seconds), "did not converge", "", megabytes(ours.megabytes), "", ""];
    const gap = disagreement(ours.summary, peer.summary);
    if (!(gap <= AGREEMENT)) throw new Error(`The two codes differ by ${gap} on ${name}`);
    return [
      ...problem,
      ...[seconds(ours.seconds), seconds(peer.seconds), times(peer.seconds / ours.seconds)],
      ...[megabytes(ours.megabytes), megabytes(peer.megabytes), times(peer.megabytes / ours.megabytes)],
    ];
  });
  return {
    columns: ["Case", "Unknowns", "Iterations", "Dualpore", "FEniCSx", "Faster", "Dualpore", "FEniCSx", "Smaller"],
    rows,
  };
}

export function fingering(): Table {
  const steps = 30;
  const transport = `{ diffusivity: 2e-6, initial: "x < 0.01 ? 0.1 * exp(-x^2) * random() : 0",
    boundary: { left: { concentration: 1 } }, time: { step: 5e-5, end: ${steps * 5e-5} } }`;
  const ours = runOurs(
    "fingering",
    ["--set", "viscosity=1e-3 * exp(3 * (1 - c))", "--set", `transport=${transport.replace(/\s+/g, " ")}`],
    1,
  );
  const steady = steps * runPeer("fingering", { ranks: 2, solver: "mumps-amd" }).seconds;
  return {
    columns: [`Dualpore, ${steps} steps of flow and transport`, `FEniCSx, ${steps} × one flow solve`, "Faster"],
    rows: [[seconds(ours.seconds), seconds(steady), times(steady / ours.seconds)]],
  };
}

/** Cases at about three million unknowns, beside the usual sizes. */
const ENLARGED: [name: string, divisions: number[]][] = [
  ["cubic-2d", [160, 160]],
  ["reservoir", [800, 160]],
  ["hexahedra", [36, 36, 36]],
];

/** The runs take turns, so that both of a pair meet the same load on the machine. */
function threadRow(name: string, flags: readonly string[]): string[] {
  const pairs = Array.from({ length: 5 }, (): Run[] =>
    ["1", "2"].map((n: string): Run => runOurs(name, [...flags, "--threads", n], 1)),
  );
  const gain = ([one, two]: Run[]): number => one.seconds / two.seconds;
  const [one, two] = pairs.sort((a: Run[], b: Run[]): number => gain(a) - gain(b))[pairs.length >> 1];
  return [name, count(one.summary.unknowns), seconds(one.seconds), seconds(two.seconds), times(gain([one, two]))];
}

export function threads(): Table {
  const rows = [
    ...Object.keys(CASES).map((name: string): string[] => threadRow(name, [])),
    ...ENLARGED.map(([name, divisions]: (typeof ENLARGED)[number]): string[] =>
      threadRow(name, ["--set", `mesh.divisions=[${divisions}]`]),
    ),
  ];
  return { columns: ["Case", "Unknowns", "One thread", "Two threads", "Faster"], rows };
}
