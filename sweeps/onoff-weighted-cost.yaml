# The best threshold under a weighted sum of response time, power and cycles.
# Maccio and Down, section 4.1. The best timeout rate is always 0 or inf. The values are ours.
# plot: best_k best_objective --x energy_weight --by setup_rate --at arrival_rate=0.2 --at cycle_weight=0
model: onoff
parameters:
  arrival_rate: [0.2, 0.5, 0.8]
  mu: 1
  setup_rate: [0.1, 0.5, 1, 2]
  timeout_rate: [0, inf]
  k: {from: 1, to: 40, step: 1}
  energy_weight: {from: 1, to: 200, step: 1}
  cycle_weight: [0, 10]
policy: [timeout_rate, k]
store: []
