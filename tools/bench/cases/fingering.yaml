# The paper's viscous fingering. The FEniCSx code solves only its flow, at the viscosity that it starts with.
mesh: { box: [1, 0.4], divisions: [100, 40], cell: triangle }
method: { order: 2, velocityPenalty: 0, pressurePenalty: 0 }
parameters: { k1: "y < 0.2 ? 1.1 : 0.9" }
viscosity: 1e-3 * exp(3)
transfer: 1
macro: { permeability: k1, boundary: { left: { pressure: 10 }, right: { pressure: 1 } } }
micro: { permeability: k1 / 100, boundary: { left: { pressure: 10 }, right: { pressure: 1 } } }
