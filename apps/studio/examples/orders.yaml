# One wave, resolved in two ways: by small linear cells on the left, and by a few of order 5 on the right.
# Nodes hang where the two meet.
title: Hanging nodes and high orders
mesh:
  box: [2, 1]
  divisions: [4, 2]
  cell: triangle
  refine: [{ where: x < 1, factor: 4 }]

parameters:
  wave: sin(2 * pi * x) * sin(2 * pi * y)

viscosity: 1
transfer: 1

macro:
  permeability: 1
  source: (8 * pi^2 + 1) * wave
  boundary:
    rest: { pressure: 0 }

micro:
  permeability: 0.01
  source: -wave
  boundary:
    rest: { pressure: 0 }

method:
  order: "x < 1 ? 1 : 5"

exact: { p1: wave }

lines:
  crests: { from: [0, 0.3], to: [2, 0.3] }
