# What will a new well take from the river and the brook, and how sure is that? The levels are made up.
#   dualpore fit examples/new-well/case.yaml --samples 100
title: A new well beside a river
units: { length: m, time: d }
parameters:
  K: 10
  R: 4e-4
  Q: 0 # the planned well

mesh:
  outline: [[0, 0], [3000, 0], [3000, 2000], [0, 2000]]
  lines: { river: [[400, 0], [550, 700], [350, 1400], [450, 2000]], brook: [[3000, 1700], [2300, 1750], [1900, 2000]] }
  size: 120
method: { family: primal }

bottom: 20
macro:
  conductivity: K
  recharge: R
  porosity: 0.2
  leakage:
    river: { line: river, head: 40 + y / 2000, conductance: 3 }
    brook: { line: brook, drain: 43.5, conductance: 1 }

wells:
  town: { at: [1300, 600], radius: 0.2, rate: -500, captureZone: 3652 }
  planned: { at: [2000, 1200], radius: 0.2, rate: -Q }

observations:
  boreholes: { each: boreholes.csv, of: h1, value: level, sigma: 0.05 }

fit:
  parameters: [K, R]
  priors:
    K: { factor: 2, range: 1000 }
    R: { factor: 1.3 }

scenarios:
  licensed: { parameters.Q: 400 }
predictions:
  fromRiver: { of: inflow, term: river, changeIn: licensed }
  fromBrook: { of: inflow, term: brook, changeIn: licensed }
  atFarm: { of: h1, at: [2600, 800], changeIn: licensed }
