title: Viscous fingering
parameters:
  R: 3 # the log of the viscosity ratio: a thin fluid pushes a thick one
  mu0: 1e-3 # the viscosity of the fluid that enters
  k: "y < 0.2 ? 1.1 : 0.9"
mesh: { box: [1, 0.4], divisions: [100, 40], cell: triangle }
viscosity: mu0 * exp(R * (1 - c))
transfer: 1
macro:
  permeability: k
  boundary: &ends
    left: { pressure: 10 }
    right: { pressure: 1 }
micro:
  permeability: k / 100
  boundary: *ends
method: { variant: paper, order: 2, velocityPenalty: 0, pressurePenalty: 0 }
transport:
  diffusivity: 2e-6
  initial: "x < 0.01 ? 0.1 * exp(-x^2) * random() : 0"
  boundary:
    left: { concentration: 1 }
  time: { step: 5e-5, end: 1.5e-3 }
