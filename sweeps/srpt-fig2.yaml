# SRPT with two levels and job sizes that vary widely (Fig. 2)
# Marin, Mitrani, Elahi and Williamson, "Control and optimization of the SRPT service policy by
# frequency scaling". The paper stops at the best whole mu1; refining it is ours.
# plot: cost --x mu1 --by method
model: srpt
parameters:
  arrival_rate: 1
  mu1: {from: 1, to: 6, step: 1}
  mu_max: 7
  sizes: {1: 0.75, 17: 0.25}  # the same mean as in Fig. 1
  method: [exact, approx]
  energy_weight: 2
policy: [mu1]
refine: true
