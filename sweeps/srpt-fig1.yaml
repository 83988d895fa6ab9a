# SRPT with two levels: cost against the lower rate (Fig. 1)
# Marin, Mitrani, Elahi and Williamson, "Control and optimization of the SRPT service policy by
# frequency scaling". The paper stops at the best whole mu1; refining it is ours.
# plot: cost --x mu1 --by method
model: srpt
parameters:
  arrival_rate: 1
  mu1: {from: 1, to: 6, step: 1}
  mu_max: 7
  mean_size: 5
  max_size: 50
  method: [exact, approx]
  energy_weight: 2
policy: [mu1]
refine: true
