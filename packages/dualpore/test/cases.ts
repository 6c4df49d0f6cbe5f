/** A sound case whose exact solution is p = 3 − x in both networks, with u1 = (2, 0) and u2 = (0.5, 0). */
export const STRIP = `mesh: { box: [2, 1], divisions: [4, 2], cell: triangle }
viscosity: 1
transfer: 1
macro:
  permeability: 2
  boundary: &ends
    left: { pressure: 3 }
    right: { pressure: 1 }
micro:
  permeability: 0.5
  boundary: *ends
probes: [[0.3, 0.4]]
`;
