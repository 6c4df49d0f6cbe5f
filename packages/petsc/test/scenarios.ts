// Runs on every rank. Rank 0 prints what the named scenario gives on each.
import koffi from "koffi";
import { RankFailure, startPetsc } from "../src/index.ts";

const [name, options] = process.argv.slice(2);
if (name === "solveWithFullHeap") {
  // An inaccessible page just above the C heap, where V8 puts its code in about one process of a hundred.
  const libc = koffi.load("libc.so.6");
  const [page, privateAnonymousHere] = [4096, 0x100022];
  const end = Math.ceil(Number(libc.func("intptr_t sbrk(intptr_t)")(0)) / page) * page;
  libc.func("intptr_t mmap(intptr_t, size_t, int, int, int, long)")(end + page, page, 0, privateAnonymousHere, -1, 0);
}
const petsc = await startPetsc(options);
const { world } = petsc;

/** Rank r has 5 + r rows, or none if it is idle, of the matrix tridiag(−1, 2, −1), whose solution for a unit load is a parabola. */
function laplacian(idle) {
  const sizes = world.gather(world.rank === idle ? 0 : 5 + world.rank);
  const sum = (list) => list.reduce((a, b) => a + b, 0);
  const [size, first, total] = [sizes[world.rank], sum(sizes.slice(0, world.rank)), sum(sizes)];
  const rows = Array.from({ length: size }, (_, i) =>
    [first + i - 1, first + i, first + i + 1].filter((column) => column >= 0 && column < total),
  );
  const operator = {
    apply(x, y) {
      const messages = [world.rank - 1, world.rank + 1].map((rank, side) => ({
        rank,
        send: Float64Array.of(x[side * (size - 1)]),
        receive: new Float64Array(1),
      }));
      world.exchange(messages.filter(({ rank }) => size > 0 && sizes[rank] > 0));
      const padded = [messages[0].receive[0], ...x, messages[1].receive[0]];
      for (let i = 0; i < size; i++) y[i] = 2 * padded[i + 1] - padded[i] - padded[i + 2];
    },
  };
  const share = {
    size,
    symmetric: true,
    splits: { head: Math.min(2, size), tail: Math.max(0, size - 2) },
    rows: () => ({
      starts: Int32Array.from({ length: size + 1 }, (_, i) => rows.slice(0, i).flat().length),
      columns: Float64Array.from(rows.flat()),
      values: Float64Array.from(rows.flatMap((row, i) => row.map((column) => (column === first + i ? 2 : -1)))),
    }),
    shell: () => ({ operator, preconditioner: { apply: (x, y) => y.set(x) } }),
    defaults: { ksp_type: "cg", ksp_rtol: "1e-12", pc_type: "shell" },
  };
  return { share, exact: (i) => ((first + i + 1) * (total - first - i)) / 2 };
}

function solve(change = {}, idle = -1) {
  const { share, exact } = laplacian(idle);
  const solver = petsc.createSolver({ ...share, ...change });
  const x = new Float64Array(share.size);
  const outcome = solver.solve(new Float64Array(share.size).fill(1), x);
  solver.release();
  const error = Math.max(0, ...x.map((value, i) => Math.abs(value - exact(i))));
  const { method, preconditioner, tolerance } = solver;
  return { ...outcome, error, method, preconditioner, tolerance, unused: petsc.unusedOptions() };
}

const scenarios = {
  solve: () => ({
    ...solve(),
    version: petsc.version,
    integerBits: petsc.integerBits,
    has: ["mumps", "nonesuch"].map(petsc.has),
  }),
  solveWithFullHeap: solve,
  solveWithIdleRank: () =>
    [0, 2].flatMap((idle) =>
      ["shell", "jacobi", "bjacobi", "asm", "gamg", "hypre", "fieldsplit", "lu"].map((pc_type) =>
        solve({ defaults: { ksp_type: "gmres", ksp_rtol: "1e-13", pc_type } }, idle),
      ),
    ),
  leftAfterFailure() {
    try {
      return solve({ defaults: { ksp_type: "guesswork", pc_type: "shell" } });
    } catch {
      return ["ksp_type", "pc_type"].filter((option) => petsc.option(option) !== undefined);
    }
  },
  failAlone() {
    if (world.rank === 1) throw new Error("rank 1 gave up");
    return solve();
  },
  failInCallback() {
    const apply = (x, y) => {
      if (world.rank === 1) throw new Error("rank 1 gave up");
      y.set(x);
    };
    return solve({ shell: () => ({ operator: { apply }, preconditioner: { apply } }) });
  },
};

let results: unknown;
try {
  results = world.gather(scenarios[name]());
} catch (error) {
  results = world.shareFailure(error instanceof RankFailure ? "stopped" : error.message);
  if (!results) {
    console.log(JSON.stringify({ aborted: error.message }));
    world.abort(7);
  }
}
if (world.rank === 0) console.log(JSON.stringify(results));
petsc.finish();
