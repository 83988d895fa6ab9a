# The switching probabilities of least power, for a bound on the loss of service quality.
# Garimella and Rumyantsev, Fig. 1: problem (48) on their laptop's speeds and powers. The queue may
# be qos_factor times as long as at constant high speed. The factors between 1.1 and 30 are ours.
# Where the best p1 is 0 the server stays in low mode, and the p2 that is shown has no effect.
# plot: best_p1 best_p2 --panels --x qos_factor --by arrival_rate
# plot: best_power --x qos_factor --by arrival_rate
model: switching
parameters:
  arrival_rate: [0.3, 0.4, 0.5, 0.6]
  qos_factor: [1.1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30]
  mu1: 1 / 2.8
  mu2: 1 / 1.3
  idle_power: 2300
  low_power: 3200
  high_power: 5400
  p1: {from: 0, to: 1, count: 21}
  p2: {from: 0, to: 1, count: 21}
policy: [p1, p2]
minimize: power
subject_to: [mean_jobs <= qos_factor * baseline_jobs]
refine: true
store: []
