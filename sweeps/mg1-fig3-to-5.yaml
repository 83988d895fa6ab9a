# FCFS, LAS and two priority queues, for jobs of one mean (Figs 3 to 5)
# Marin and Mitrani, "A Foreground-Background queueing model with speed or capacity modulation".
# The step in arrival_rate is ours.
# plot: mean_jobs --x arrival_rate --by discipline --scale log --at jobs=fig3
# plot: mean_jobs --x arrival_rate --by discipline --scale log --at jobs=fig4
# plot: mean_jobs --x arrival_rate --by discipline --scale log --at jobs=fig5
model: mg1
parameters:
  arrival_rate: {from: 2, to: 3.2, step: 0.05}
  mu1: 5
  discipline: [fcfs, las, fb]
tables:
  jobs:
    - {name: fig3, mu2: 1, q: 0.1}
    - {name: fig4, mu2: 0.5, q: 0.05}
    - {name: fig5, mu2: 2, q: 0.2}
