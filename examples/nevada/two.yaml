title: Well UE-25b#1, two networks
units: { length: m, time: d }
parameters:
  K: 3 # conductivity of the fractures
  S: 1e-5 # their specific storage
  Sm: 5e-4 # that of the matrix
  alpha: 5e-5 # exchange between the two
  rc: 0.05 # radius of the casing in which the level moves
mesh: { origin: [0.11], box: [10000], divisions: [80], growth: [1.15], cell: interval, axisymmetric: true }
thickness: 400
macro:
  conductivity: K
  specificStorage: S
  initial: 0
  boundary: { right: { head: 0 } }
micro: { conductivity: 0, specificStorage: Sm, initial: 0 }
exchange: alpha
wells:
  UE25b1: { boundary: left, rate: -3093.12, casingRadius: rc }
time: { end: 3 }
observations:
  pumped: { of: drawdown, well: UE25b1, file: drawdowns.csv, columns: [time, pumped well], timeScale: 1 / 1440 }
  distant: { of: drawdown, at: [110], file: drawdowns.csv, columns: [time, 110 m away], timeScale: 1 / 1440 }
fit: { parameters: [K, S, Sm, alpha, rc] }
