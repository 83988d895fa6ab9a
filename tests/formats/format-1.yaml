model: onoff
parameters:
  load: [0.2, 0.6]
  mu: 1
  arrival_rate: load * mu
  k: {from: 1, to: 3, step: 1}
  timeout_rate: {from: 0.01, to: 100, count: 5, scale: log}
  energy_weight: [5, 50]
tables:
  state:
    - {name: C3, setup_rate: 5, sleep_power: 0.3}
    - {name: S3, setup_rate: 0.1, sleep_power: 0.02}
define:
  energy_per_job: power / arrival_rate
policy: [state, k, timeout_rate]
subject_to: [response_time <= 4]
refine: true
frontier: [response_time, power]
store: [cost, energy_per_job]
