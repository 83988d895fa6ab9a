# SRPT: what a second and a third level gain when delay weighs more (Fig. 6)
# Marin, Mitrani, Elahi and Williamson, "Control and optimization of the SRPT service policy by
# frequency scaling". K = 1, 2 and 3 are its policies 0, 1 and 2. It evaluates all three by
# the approximation for K = 3; the exact method is our choice.
# plot: best_cost --x arrival_rate --by K
model: srpt
parameters:
  arrival_rate: {from: 0.2, to: 1.2, step: 0.2}
  K: [1, 2, 3]
  mu1: {from: 0.5, to: 7, step: 0.5}
  mu2: {from: 0.5, to: 7, step: 0.5}
  mu_max: 7
  mean_size: 5
  max_size: 50
  method: exact
  holding_weight: 2
  energy_weight: 1
policy: [mu1, mu2]
store: []
