# The least power that keeps the mean response time within a bound.
# Maccio and Down, section 4.2: here the best timeout rate can lie between 0 and inf.
# The values are ours.
# plot: best_power best_k --x sla --by arrival_rate
model: onoff
parameters:
  arrival_rate: [0.2, 0.5]
  mu: 1
  setup_rate: 1
  sla: {from: 1, to: 8, step: 0.05}
  # The chance that the timer beats the next arrival: 0 to 1 covers every timeout rate.
  sleep_chance: {from: 0, to: 1, count: 21}
  timeout_rate: arrival_rate * sleep_chance / (1 - sleep_chance)
  k: {from: 1, to: 8, step: 1}
policy: [sleep_chance, k]
minimize: power
subject_to: [response_time <= sla]
refine: true
store: []
