# Ten servers: cost against the threshold at which they all switch off (Fig. 10)
# Marin and Mitrani, "A Foreground-Background queueing model with speed or capacity modulation".
# plot: cost --x K --by energy_weight
model: fb-multi
parameters:
  arrival_rate: 5
  mu1: 1
  mu2: 0.2
  q: 0.1
  m: 10
  K: {from: 0, to: 9, step: 1}
  energy_weight: [0.5, 1, 1.5]
policy: [K]
