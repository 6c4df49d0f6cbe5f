# A well has struck an open fault, which leads to a river. A sealed fault dams the water behind it. What does each one carry?
title: A well on a fault
units: { length: m, time: d }
mesh:
  outline: [[0, 0], [2000, 0], [2000, 1200], [0, 1200]]
  lines:
    river: [[0, 0], [0, 1200]]
    open fault: [[0, 300], [800, 600], [1700, 800]]
    splay: [[400, 450], [900, 200]]
    sealed fault: [[1200, 1200], [1350, 150]]
  size: 100

thickness: 40
exchange: 1e-4
macro: # The small fissures are smeared, and the large ones drawn.
  conductivity: 0.5
  porosity: 0.02
  recharge: 0.0003
  boundary: { river: { head: 50 } }
  fractures:
    open fault: { aperture: 0.5, conductivity: 800, porosity: 0.3 }
    splay: { aperture: 0.1, conductivity: 800, porosity: 0.3 }
    sealed fault: { aperture: 2, conductivity: 0.001 } # It comes last, so it cuts the open one.
micro:
  conductivity: 0.002
  fractures:
    sealed fault: { aperture: 2, conductivity: 0.001 }

wells:
  PW1: { at: [800, 600], radius: 0.15, rate: -600, captureZone: 365 }
probes: [[1200, 900], [1300, 900], { at: [200, 375], fracture: open fault }]
