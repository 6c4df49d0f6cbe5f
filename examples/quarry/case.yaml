# A quarry beside a river is deepened in three lifts, and kept dry. How much water must be pumped out of it?
title: A quarry in three lifts
units: { length: m, time: d }
mesh:
  outline: [[0, 0], [3000, 0], [3000, 2400], [0, 2400]]
  zones: { pit: [[1400, 1050], [1800, 1050], [1800, 1350], [1400, 1350]] }
  lines: { river: [[0, 0], [0, 2400]] }
  size: 150
  sizes: { pit: 25 }

parameters:
  floor: "t < 100 ? 70 : t < 465 ? 45 : t < 830 ? 33 : 21" # The first lift is dug on day 100.

bottom: 10 + 0.004 * x
macro:
  conductivity: 3
  specificYield: 0.05
  specificStorage: 1e-5
  recharge: 0.0003
  boundary: { river: { head: 48 } }
  leakage:
    quarry: { region: pit, drain: floor, conductance: 1 }

time: { end: 1195, report: [130, 190, 280, 465, 495, 555, 645, 830, 860, 920, 1010, 1195] }
probes: [[1200, 1200], [2400, 1200]]
