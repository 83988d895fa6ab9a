# How many servers to allow, when each turns off as soon as it is idle.
# More servers shorten the wait, but start more setups that are then cancelled.
# plot: response_time --x m --by setup_rate
# plot: power --x m --by setup_rate
model: onoff-multi
parameters:
  arrival_rate: 30
  mu: 1
  m: {from: 32, to: 128, step: 1}
  setup_rate: [0.01, 0.1, 1, inf]
  delay_weight: 10
policy: [m]
