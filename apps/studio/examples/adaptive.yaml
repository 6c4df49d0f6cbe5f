# A checkerboard of permeabilities, whose velocity is singular at the centre.
# Each step halves the cells with the largest error indicator.
title: Adaptive refinement
mesh:
  box: [1, 1]
  divisions: [8, 8]
  cell: quadrilateral

parameters:
  k: "(x < 0.5) == (y < 0.5) ? 10 : 1"

viscosity: 1
transfer: 1

macro:
  permeability: k
  boundary:
    left: { pressure: 1 }
    right: { pressure: 0 }

micro:
  permeability: k / 100

adapt: { steps: 5, fraction: 0.1 }

lines:
  diagonal: { from: [0, 0], to: [1, 1] }
