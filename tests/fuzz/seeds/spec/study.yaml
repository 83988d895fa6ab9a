model: fb
parameters:
  load: {from: 0.1, to: 0.95, step: 0.05}
  λ: load / 0.3
  mu1: 5
  mu2: 1/2.8
  q: .1
  k: [1, 2, 3]
  s1: &speeds {from: 0.05, to: 1, count: 6}
  s2: {<<: *speeds, count: 7}
  c2: {from: 1, to: 1E2, count: 5, scale: log}
define:
  per_job: "min(power, 3) / arrival_rate"
  cost: mean_jobs + c2 * per_job ^ 2
policy: [s1, s2]
minimize: cost
subject_to: [1 < response_time <= 4]
refine: true
frontier: [response_time, power]
store: [cost, power]
