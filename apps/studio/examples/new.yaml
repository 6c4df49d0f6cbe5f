# Drop your GIS layers and tables on the page,
# or draw the site on the Model tab.
units: { length: m, time: d }

mesh:
  outline: [[0, 0], [3000, 0], [3000, 2000], [0, 2000]]
  lines:
    river: [[400, 0], [550, 700], [350, 1400], [450, 2000]]

thickness: 20

macro:
  conductivity: 10
  recharge: 0.0005
  leakage:
    river: { line: river, head: 40, conductance: 5 }
