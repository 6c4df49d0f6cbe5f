# The fissures drain first. Then the matrix
# feeds them, and the drawdown pauses: its
# derivative dips. Metres and days.
title: A pumping test in fissured rock

mesh: # along the radius, from the well
  axisymmetric: true
  origin: [0.1]
  box: [10000]
  divisions: [80]
  growth: [1.15]
  cell: interval

thickness: 50
exchange: 1e-4 # more: an earlier dip

macro: # the fissures
  conductivity: 2
  specificStorage: 2e-6 # less: a deeper dip
  boundary:
    right: { head: 0 }

micro: # the matrix only stores
  conductivity: 0
  specificStorage: 1e-4

wells:
  PW1:
    boundary: left
    rate: -500 # try "t < 10 ? -500 : 0"

time: { end: 30 }
probes: [[10], [40]]
