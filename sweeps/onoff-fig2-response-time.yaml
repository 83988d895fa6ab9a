# Response time against the wake-up threshold k.
# Maccio and Down, Fig. 2: past some k, a lighter load waits longer than a heavier one.
# The server turns off at once, as in their (10). The loads, setup rates and range of k are ours.
# plot: response_time --x k --by arrival_rate --at setup_rate=0.1
# plot: response_time --x k --by arrival_rate --at setup_rate=10
model: onoff
parameters:
  arrival_rate: [0.2, 0.4, 0.6, 0.8]
  mu: 1
  setup_rate: [0.1, 1, 10]
  k: {from: 1, to: 40, step: 1}
store: [response_time]
