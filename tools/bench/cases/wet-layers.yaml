# A year of seasonal rain on two layers with a water table, between a river and a well that pumps the lower one. Metres and days.
mesh:
  outline: [[0, 0], [2000, 0], [2000, 1500], [0, 1500]]
  lines: { river: [[0, 0], [0, 1500]] }
  size: 200
  top: 40
  layers: [{ name: gravel, bottom: 24, divisions: 4 }, { name: rock, bottom: 0, divisions: 3 }]
waterTable: true
macro:
  conductivity: { regions: { gravel: 25, rock: 3 } }
  specificYield: 0.1
  specificStorage: 1e-5
  recharge: 0.0005 * (1 + cos(2 * pi * t / 365))
  boundary: { river: { head: 30 } }
wells:
  PW1: { at: [1100, 800], radius: 0.2, screen: [2, 20], rate: -600 }
time: { end: 365, report: [90, 180, 270, 365] }
probes: [[600, 800, 10]]
