# A slanted well that drains the fissures alone. SI units.
title: A slanted well
mesh: { file: wellbore.msh }

viscosity: 1e-3
transfer: 5e-17

macro: # the fissures
  permeability: 1e-13
  boundary:
    well: { pressure: 15e6 }
    far field: { pressure: 20e6 }

micro: # the rock between them
  permeability: 1e-15
  boundary:
    far field: { pressure: 20e6 }

lines:
  through the well:
    from: [0, 10, 5]
    to: [20, 10, 5]
