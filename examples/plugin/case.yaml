title: A step-drawdown test, with Forchheimer's drag
units: { length: m, time: d }
# A well on an island pumps at three rates, for a day each. Each step settles at the drawdown
#   Q ln(R / r) / (2π K b) + β (Q / (2π b))² (1 / r − 1 / R),
# and the observations are that with K = 40 and β = 2e-4, which a fit finds again.
parameters:
  K: 20
  beta: 5e-4
mesh: { origin: [0.2], box: [49.8], divisions: [40], growth: [1.15], cell: interval, axisymmetric: true }
method: { order: 2 }
thickness: 10
macro:
  conductivity: K
  specificStorage: 1e-4
  initial: 0
  boundary: { right: { head: 0 } }
forchheimer: { beta: beta }
wells:
  W: { boundary: left, rate: "t < 1 ? -1000 : t < 2 ? -2000 : -3000" }
time: { end: 3 }
observations:
  well: { of: drawdown, well: W, values: [[1, 2.4492], [2, 5.403], [3, 8.8614]] }
fit: { parameters: [K, beta] }
