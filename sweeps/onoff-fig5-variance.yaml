# Response time against load, as service and setup times grow more variable.
# Maccio and Down, Fig. 5, by the corrected Theorem 3. All the values are ours.
# plot: response_time --x arrival_rate --by service_scv --at setup_scv=1 --at k=3
# plot: response_time --x arrival_rate --by setup_scv --at service_scv=1 --at k=3
model: onoff
parameters:
  arrival_rate: {from: 0.05, to: 0.95, step: 0.01}
  mu: 1
  service_scv: [0, 1, 4, 10]
  setup_rate: 1
  setup_scv: [0, 1, 4, 10]
  timeout_rate: 1
  k: [1, 3, 10]
store: [response_time]
