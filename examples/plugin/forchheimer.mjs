// Forchheimer's law for fast flow: −∇h = v / K + β |v| v. To use it:
//   dualpore run examples/plugin/case.yaml --plugin examples/plugin/forchheimer.mjs
//   dualpore fit examples/plugin/case.yaml --plugin examples/plugin/forchheimer.mjs

/** @type {import("dualpore").Plugin<{ beta: import("@dualpore/fem").Expression, network: "macro" | "micro" }>} */
export default {
  name: "forchheimer",
  description: "Forchheimer's drag, which grows with the square of the velocity.",
  keys: {
    beta: {
      kind: "coefficient",
      range: "notNegative",
      description: "The gradient that the drag takes at a unit velocity.",
    },
    network: { kind: "text", choices: ["macro", "micro"], default: "macro", description: "Where it acts." },
  },

  processes: ({ values: { beta, network }, fem: { grad, integral, sqrt } }) => [
    {
      name: "forchheimer",
      terms({ cells, extent, primal, hasMicro, [network]: { u, w, q, K } }) {
        if (primal) throw new Error("the drag needs a velocity, so method.family must be dg or cg");
        if (network === "micro" && !hasMicro) throw new Error("the case has no micro network");
        const v = u.over(extent);
        const drag = v.times(sqrt(v.dot(v))).times(beta);
        // The stabilized form tests Darcy's law with half of w + K∇q.
        return [integral(cells, drag.dot(w.plus(K.times(grad(q)))).over(2))];
      },
    },
  ],

  summary({ values: { beta, network }, mesh, fem: { CELLS, integral, knownVector, total } }, solution) {
    const v = knownVector(network === "macro" ? solution.u1 : solution.u2);
    return { meanDrag: total(mesh, [integral(CELLS, v.dot(v).times(beta))]) / total(mesh, [integral(CELLS, 1)]) };
  },

  report: ({ values }) => [`meanDrag is β |v|² in the ${values.network} network, averaged over the mesh.`],
};
