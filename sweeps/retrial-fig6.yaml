# Retrial queue with more delay aversion (a), and with setup (b) (Fig. 6)
# Phung-Duc, Rogiest and Wittevrongel, "Single server retrial queues with speed scaling".
# The range of mu is ours.
# plot: cost --x mu --by curve --at panel=a
# plot: cost --x mu --by curve --at panel=b
model: retrial
parameters:
  arrival_rate: 1
  mu: {from: 0.25, to: 4, step: 0.05}
  energy_weight: 1 / tau      # tau is the paper's delay aversion
tables:
  panel:
    - {name: a, tau: 4, setup_rate: inf}
    - {name: b, tau: 1, setup_rate: 1}
  curve:
    - {name: linear-nu1, retrials: linear, retrial_rate: 1}
    - {name: constant-nu1, retrials: constant, retrial_rate: 1}
    - {name: linear-nu4, retrials: linear, retrial_rate: 4}
    - {name: constant-nu4, retrials: constant, retrial_rate: 4}
policy: [mu]
refine: true
