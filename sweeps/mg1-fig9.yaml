# Three phases merged into two, when they are alike (Fig. 9)
# Marin and Mitrani, "A Foreground-Background queueing model with speed or capacity modulation".
# The paper simulates the three queues; here they are solved. The range of arrival_rate is ours.
# plot: mean_jobs --x arrival_rate --by discipline
model: mg1
parameters:
  arrival_rate: {from: 0.5, to: 1.75, step: 0.05}
  phases: 3
  mu1: 5
  mu2: 3
  mu3: 3
  q1: 0.6
  q2: 0.8
  discipline: [fb, fb-merged]
