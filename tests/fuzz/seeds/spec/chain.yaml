model: gm1
parameters: {a: [0.1, 0.2], b: 2}
chain:
  up: [[a, 0], [0, 3 * a]]
  local: [[0, 0.5], [1, 0]]
  down: [[0.5, 0], [0, b]]
  down2: [[0.5, 0], [0.25, 0.75]]
  level0: {up: [[a, a]], from1: [1, 3], from2: [[0.5], [1]]}
  rewards:
    power: {level0: [10], above: [40, 90 * a], per_level: [0, 0]}
