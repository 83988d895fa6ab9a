# The best policy under the product of mean power and mean response time.
# The product is one of the costs (1) of Maccio and Down. The values are ours.
# plot: best_sleep_chance best_product --x arrival_rate --by setup_rate
model: onoff
parameters:
  arrival_rate: {from: 0.05, to: 0.9, step: 0.05}
  mu: 1
  setup_rate: [0.1, 1, 10]
  # The chance that the timer beats the next arrival: 0 to 1 covers every timeout rate.
  sleep_chance: {from: 0, to: 1, count: 21}
  timeout_rate: arrival_rate * sleep_chance / (1 - sleep_chance)
  k: {from: 1, to: 8, step: 1}
define:
  product: power * response_time
policy: [sleep_chance, k]
minimize: product
refine: true
store: []
