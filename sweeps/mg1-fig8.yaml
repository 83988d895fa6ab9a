# Three phases merged into two, when the third is rare (Fig. 8)
# Marin and Mitrani, "A Foreground-Background queueing model with speed or capacity modulation".
# The paper simulates the three queues; here they are solved. The range of arrival_rate is ours.
# plot: mean_jobs --x arrival_rate --by discipline
model: mg1
parameters:
  arrival_rate: {from: 1.5, to: 2.4, step: 0.05}
  phases: 3
  mu1: 5
  mu2: 1
  mu3: 0.5
  q1: 0.1
  q2: 0.5
  discipline: [fb, fb-merged]
