# Cost against the speed with one job (Fig. 6)
# Marin and Mitrani, "A Foreground-Background queueing model with speed or capacity modulation".
# The paper does not give the power exponent; 2 is ours.
# plot: cost --x s1
model: fb
parameters:
  arrival_rate: 2.5
  mu1: 5
  mu2: 1
  q: 0.1
  K: 2
  s1: {from: 0.1, to: 1, step: 0.1}
  power_exponent: 2
  energy_weight: 20
policy: [s1]
refine: true
