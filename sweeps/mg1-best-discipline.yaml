# The best discipline that needs no job sizes
# Every job has a first phase of mean 0.2, and half of them a second. Below mu2 = 2.5 the failure
# rate falls, and above it rises; at 2.5 sizes are exponential and the four disciplines tie. SRPT,
# which has to know the sizes, would always win.
# plot: best_discipline --x load --y mu2
# plot: response_time --x load --by discipline --at mu2=0.5
model: mg1
parameters:
  load: {from: 0.05, to: 0.95, step: 0.05}
  arrival_rate: load / (1 / mu1 + q / mu2)
  mu1: 5
  mu2: [0.1, 0.2, 0.5, 1, 2, 3, 5, 10, 20]
  q: 0.5
  discipline: [fcfs, las, ps, fb]
policy: [discipline]
