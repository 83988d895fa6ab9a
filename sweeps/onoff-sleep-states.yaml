# The best of three sleep states: the deeper, the less power and the longer the setup.
# Maccio and Down, section 4.3. The values are ours.
# plot: best_sleep_state best_k --x energy_weight --by arrival_rate
# plot: cost --x k --by sleep_state --at arrival_rate=0.2 --at energy_weight=50 --at timeout_rate=inf
model: onoff
tables:
  sleep_state:
    - {name: deep, setup_rate: 0.1, sleep_power: 0}
    - {name: medium, setup_rate: 0.5, sleep_power: 0.1}
    - {name: light, setup_rate: 5, sleep_power: 0.3}
parameters:
  arrival_rate: [0.05, 0.2, 0.5, 0.8]
  mu: 1
  timeout_rate: [0, inf]
  k: {from: 1, to: 30, step: 1}
  energy_weight: {from: 10, to: 500, step: 10}
policy: [sleep_state, timeout_rate, k]
store: [cost, response_time, power]
