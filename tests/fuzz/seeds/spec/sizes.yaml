model: srpt
parameters:
  lambda: 0.5
  mu1: [3, 4]
  mu_max: 9
  mean_size: 5
  max_size: 50
  method: [exact, APPROX]
  sizes: [geometric, {1: 0.75, 17: 0.25}, "web=1:3,4:2"]
