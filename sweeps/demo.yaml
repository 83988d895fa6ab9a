# Two lower speeds for a foreground-background server, at every load and energy price
#
# Fig. 7 of Marin and Mitrani, widened: a million policies at each of 121 arrival rates, priced at
# 100 energy weights (the paper's is 20), beside FCFS and LAS at constant top speed.
# plot: best_s1 --x arrival_rate --y energy_weight
# plot: frontier --at arrival_rate=2
model: fb
parameters:
  arrival_rate: {from: 0.2, to: 3.2, step: 0.025}
  mu1: 5
  mu2: 1
  q: 0.1
  K: 3
  s1: {from: 0.001, to: 1, step: 0.001}
  s2: {from: 0.001, to: 1, step: 0.001}
  energy_weight: {from: 1, to: 100, step: 1}
policy: [s1, s2]
frontier: [mean_jobs, power]
store: [mean_jobs_fcfs, mean_jobs_las]
