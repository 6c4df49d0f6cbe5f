# A thin fluid (c = 1) pushes out one twenty times thicker, and the front breaks into fingers.
# Try another seed, or a ratio of 1.
title: Viscous fingering
mesh:
  box: [1, 0.4]
  divisions: [50, 20]
  cell: triangle

parameters:
  ratio: 20
  k: "y < 0.2 ? 1.1 : 0.9"

viscosity: 1e-3 * ratio^(1 - c)
transfer: 1

macro:
  permeability: k
  boundary: &ends
    left: { pressure: 10 }
    right: { pressure: 1 }

micro:
  permeability: k / 100
  boundary: *ends

transport:
  diffusivity: 2e-6
  initial: "x < 0.04 ? random() : 0"
  seed: 1
  boundary:
    left: { concentration: 1 }
  time: { step: 2e-5, end: 6e-4 }
