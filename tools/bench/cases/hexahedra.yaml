# The paper's smooth solution in 3D.
mesh: { box: [1, 1, 1], divisions: [18, 18, 18], cell: hexahedron }
method: { velocityPenalty: 100, pressurePenalty: 0 }
parameters:
  k1: 1
  k2: 0.1
  eta: sqrt((k1 + k2) / (k1 * k2))
  waves: exp(pi * x) * (sin(pi * y) + sin(pi * z)) / pi
  layers: exp(eta * y) + exp(eta * z)
  P1: waves - layers / k1
  P2: waves + layers / k2
viscosity: 1
transfer: 1
macro: { permeability: k1, boundary: { rest: { pressure: P1 } } }
micro: { permeability: k2, boundary: { rest: { pressure: P2 } } }
probes: [[0.33, 0.41, 0.77]]
