# SRPT with three levels: cost against the lowest rate (Fig. 4)
# Marin, Mitrani, Elahi and Williamson, "Control and optimization of the SRPT service policy by
# frequency scaling". The exact curve takes the place of the paper's simulation, and refining
# the best mu1 is ours.
# plot: cost --x mu1 --by method
model: srpt
parameters:
  arrival_rate: 1
  mu1: {from: 1, to: 6, step: 1}
  K: 3
  mu2: 6
  mu_max: 7
  mean_size: 5
  max_size: 50
  method: [exact, approx]
  energy_weight: 2
policy: [mu1]
refine: true
