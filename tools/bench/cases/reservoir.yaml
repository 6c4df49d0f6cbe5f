# A thin section with stretched cells and six decades of permeability, in SI units. src/reservoir.ts writes the field.
mesh: { box: [762, 15.24], divisions: [400, 80], cell: quadrilateral }
viscosity: 1.0e-3
transfer: 1.0e-19
macro:
  permeability: { grdecl: generated/reservoir.grdecl, keyword: PERMX, grid: [100, 1, 20], scale: 9.869233e-16 }
  boundary: { left: { pressure: 2.0e+7 }, right: { pressure: 1.0e+7 } }
micro:
  permeability: 1.0e-15
  boundary: { left: { pressure: 2.0e+7 } }
probes: [[101.3, 3.31], [380.1, 7.83], [700.7, 14.03]]
