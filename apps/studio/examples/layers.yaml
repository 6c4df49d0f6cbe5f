# Flow along five layers. The exact velocity is (k, 0), and so it jumps from one layer to the next.
# Discontinuous elements are exact here; continuous ones overshoot at every interface.
title: Five layers
mesh:
  box: [5, 4]
  divisions: [25, 20]
  cell: triangle

parameters:
  k1: "y < 0.8 ? 16 : y < 1.6 ? 6 : y < 2.4 ? 1 : y < 3.2 ? 10 : 2"
  k2: k1 / 5

viscosity: 1
transfer: 1

macro:
  permeability: k1
  boundary:
    left: { normalVelocity: -k1 }
    right: { normalVelocity: k1 }

micro:
  permeability: k2
  boundary:
    left: { normalVelocity: -k2 }
    right: { normalVelocity: k2 }

method:
  velocityPenalty: 100
  pressurePenalty: 100

exact: { u1: [k1, 0], u2: [k2, 0] }

lines:
  across: { from: [2.5, 0], to: [2.5, 4] }
