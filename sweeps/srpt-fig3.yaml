# SRPT with two levels: the best lower rate rises with the load (Fig. 3)
# Marin, Mitrani, Elahi and Williamson, "Control and optimization of the SRPT service policy by
# frequency scaling".
# plot: cost --x mu1 --by arrival_rate
model: srpt
parameters:
  arrival_rate: [0.3, 0.8, 1.3]
  mu1: {from: 1, to: 6, step: 1}
  mu_max: 7
  mean_size: 5
  max_size: 50
  energy_weight: 2
policy: [mu1]
