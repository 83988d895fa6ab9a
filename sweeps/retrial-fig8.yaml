# Retrial queue with setup and deactivation, both of which draw power (Fig. 8)
# Phung-Duc, Rogiest and Wittevrongel, "Single server retrial queues with speed scaling".
# The range of mu is ours.
# plot: cost --x mu --by curve --at setup_rate=1
# plot: cost --x mu --by curve --at setup_rate=0.25
model: retrial
parameters:
  arrival_rate: 1
  mu: {from: 0.25, to: 4, step: 0.05}
  retrial_rate: 1
  setup_rate: [0.25, 1]
  setup_power: 1              # these two make the paper's second cost, y
  idle_power: 0.6
tables:
  curve:
    - {name: linear-beta1, retrials: linear, timeout_rate: 1}
    - {name: constant-beta1, retrials: constant, timeout_rate: 1}
    - {name: linear-beta0.01, retrials: linear, timeout_rate: 0.01}
    - {name: constant-beta0.01, retrials: constant, timeout_rate: 0.01}
policy: [mu]
refine: true
