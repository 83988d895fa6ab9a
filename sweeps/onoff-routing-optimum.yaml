# The best routing, thresholds and timeouts of two servers: often not an even split.
# Maccio and Down, section 5. The best timeout rates are always 0 or inf. The powers are theirs;
# the other values are ours. Exchanging the servers gives an equal optimum.
# plot: best_larger_share best_objective --panels --x energy_weight --by site
model: onoff-routing
tables:
  site:
    - {name: light_load, arrival_rate: 0.4, setup_rate: 0.1}
    - {name: slow_setups, arrival_rate: 0.95, setup_rate: 0.1}
    - {name: quick_setups, arrival_rate: 1.5, setup_rate: 3}
parameters:
  mu: 1
  idle_power: 0.8
  setup_power: 0.8
  energy_weight: {from: 5, to: 40, step: 5}
  p: {from: 0, to: 1, count: 21}
  k1: {from: 1, to: 10, step: 1}
  k2: {from: 1, to: 10, step: 1}
  timeout_rate1: [0, inf]
  timeout_rate2: [0, inf]
define:
  larger_share: max(p, 1 - p)
policy: [p, k1, k2, timeout_rate1, timeout_rate2]
refine: true
store: []
