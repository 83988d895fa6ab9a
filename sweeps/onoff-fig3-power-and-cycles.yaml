# Power and cycle rate against the timeout rate.
# Maccio and Down, Figs 3 and 4: with slow setups it is best to stay on; with quick ones, or a
# large k, to turn off at once. The loads and powers are theirs; the other values are ours.
# plot: power --x timeout_rate --by arrival_rate --at setup_rate=0.1 --at k=1
# plot: power --x timeout_rate --by arrival_rate --at setup_rate=10 --at k=1
# plot: cycle_rate --x timeout_rate --by arrival_rate --at setup_rate=0.1 --at k=1
# plot: cycle_rate --x timeout_rate --by arrival_rate --at setup_rate=10 --at k=10
model: onoff
parameters:
  arrival_rate: [0.2, 0.4, 0.6, 0.8]
  mu: 1
  setup_rate: [0.1, 0.4, 10]
  k: [1, 3, 10]
  timeout_rate: {from: 0, to: 10, step: 0.05}
  idle_power: 0.6
  setup_power: 1
store: [power, cycle_rate]
