# A chain of your own: jobs leave singly or in pairs, in a calm and a busy phase.
# plot: mean_level power --panels --x a
model: gm1
parameters:
  a: {from: 0.05, to: 1.1, step: 0.05}   # arrivals when calm; three times as many when busy
chain:
  up: [[a, 0], [0, 3 * a]]
  local: [[0, 0.5], [1, 0]]
  down: [[0.5, 0], [0, 1]]
  down2: [[0.5, 0], [0.25, 0.75]]
  rewards:
    power: {level0: [10, 10], above: [40, 90]}
