# The paper's smooth solution, with two million unknowns.
mesh: { box: [1, 1], divisions: [240, 240], cell: triangle }
parameters:
  k1: 1
  k2: 0.1
  eta: sqrt((k1 + k2) / (k1 * k2))
  P1: exp(pi * x) * sin(pi * y) / pi - exp(eta * y) / k1
  P2: exp(pi * x) * sin(pi * y) / pi + exp(eta * y) / k2
viscosity: 1
transfer: 1
macro: { permeability: k1, boundary: { rest: { pressure: P1 } } }
micro: { permeability: k2, boundary: { rest: { pressure: P2 } } }
probes: [[0.33, 0.41], [0.871, 0.92]]
