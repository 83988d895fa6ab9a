# Cost against the routing probability, with each server's best threshold.
# Maccio and Down, Figs 6 and 7 (the curve both_off). The powers, and the setup rates of the panels
# c and d, are theirs. They give no loads or weights: ours are chosen to show the same effects.
# plot: best_objective --x p --by servers --at panel=a
# plot: best_objective --x p --by servers --at panel=b
# plot: best_objective --x p --by servers --at panel=c
# plot: best_objective --x p --by servers --at panel=d
# plot: best_objective --x p --at servers=both_off --at panel=a
model: onoff-routing
tables:
  panel:
    - {name: a, arrival_rate: 0.95, setup_rate: 0.1, energy_weight: 20}
    - {name: b, arrival_rate: 0.4, setup_rate: 0.1, energy_weight: 10}
    - {name: c, arrival_rate: 1.5, setup_rate: 0.5, energy_weight: 5}
    - {name: d, arrival_rate: 1.5, setup_rate: 3, energy_weight: 25}
  servers:
    - {name: both_on, timeout_rate1: 0, timeout_rate2: 0}
    - {name: one_on, timeout_rate1: 0, timeout_rate2: inf}
    - {name: both_off, timeout_rate1: inf, timeout_rate2: inf}
parameters:
  mu: 1
  idle_power: 0.8
  setup_power: 0.8
  p: {from: 0, to: 1, step: 0.005}
  k1: {from: 1, to: 15, step: 1}
  k2: {from: 1, to: 15, step: 1}
policy: [k1, k2]
store: []
