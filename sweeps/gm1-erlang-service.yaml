# A chain of your own: two-stage service in an environment that is calm or busy.
# The phases are (calm, stage 1), (calm, stage 2), (busy, stage 1) and (busy, stage 2). An empty
# system has no stage, so level 0 has two phases.
# plot: mean_level --x a --by turn
model: gm1
parameters:
  a: {from: 0.05, to: 0.7, step: 0.05}   # arrivals when calm; four times as many when busy
  turn: [0.025, 0.25, 2.5]               # from calm to busy; twice as fast back
chain:
  up: [[a, 0, 0, 0], [0, a, 0, 0], [0, 0, 4 * a, 0], [0, 0, 0, 4 * a]]
  local: [[0, 2, turn, 0], [0, 0, 0, turn], [2 * turn, 0, 0, 5], [0, 2 * turn, 0, 0]]
  down: [[0, 0, 0, 0], [2, 0, 0, 0], [0, 0, 0, 0], [0, 0, 5, 0]]
  level0:
    local: [[0, turn], [2 * turn, 0]]
    up: [[a, 0, 0, 0], [0, 0, 4 * a, 0]]
    from1: [[0, 0], [2, 0], [0, 0], [0, 5]]
  rewards:
    waiting: {above: [-1, -1, -1, -1], per_level: [1, 1, 1, 1]}
