# Seepage through an earth dam with a tighter core. Water comes out on its downstream slope. For each metre of dam.
title: Seepage through an earth dam
units: { length: m, time: d }
mesh:
  outline: [[0, 0], [110, 0], [58, 22], [52, 22]]
  zones: { core: [[45, 0], [65, 0], [57, 22], [53, 22]] }
  lines: { reservoir: [[0, 0], [52, 22]], downstream: [[58, 22], [110, 0]] }
  size: 1.2

waterTable: true
macro:
  conductivity: { regions: { core: 0.1, rest: [0.8, 0.2] } }
  boundary:
    reservoir: { head: 19 }
    downstream: { head: 1.5 } # Above the tail water, the slope is a seepage face.

probes: [[40, 2], [55, 2], [75, 2]]
