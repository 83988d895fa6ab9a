# Retrial queue without setup: cost against service rate (Fig. 5)
# Phung-Duc, Rogiest and Wittevrongel, "Single server retrial queues with speed scaling".
# The range of mu is ours.
# plot: cost --x mu --by curve --at curve=linear-nu1,constant-nu1,linear-nu4,constant-nu4
# plot: cost --x mu --by curve --at curve=linear-nu0.25,constant-nu0.25
model: retrial
parameters:
  arrival_rate: 1
  mu: {from: 0.25, to: 4, step: 0.05}
tables:
  curve:
    - {name: linear-nu1, retrials: linear, retrial_rate: 1}
    - {name: constant-nu1, retrials: constant, retrial_rate: 1}
    - {name: linear-nu4, retrials: linear, retrial_rate: 4}
    - {name: constant-nu4, retrials: constant, retrial_rate: 4}
    - {name: linear-nu0.25, retrials: linear, retrial_rate: 0.25}
    - {name: constant-nu0.25, retrials: constant, retrial_rate: 0.25}
policy: [mu]
refine: true
