title: Well UE-25b#1, one network
units: { length: m, time: d }
parameters:
  K: 3 # conductivity
  S: 1e-5 # specific storage
  rc: 0.05 # radius of the casing in which the level moves
mesh: { origin: [0.11], box: [10000], divisions: [80], growth: [1.15], cell: interval, axisymmetric: true }
thickness: 400
macro:
  conductivity: K
  specificStorage: S
  initial: 0
  boundary: { right: { head: 0 } }
wells:
  UE25b1: { boundary: left, rate: -3093.12, casingRadius: rc }
time: { end: 3 }
observations:
  pumped: { of: drawdown, well: UE25b1, file: drawdowns.csv, columns: [time, pumped well], timeScale: 1 / 1440 }
  distant: { of: drawdown, at: [110], file: drawdowns.csv, columns: [time, 110 m away], timeScale: 1 / 1440 }
fit: { parameters: [K, S, rc] }
