model: onoff
parameters:
  arrival_rate: [0.1, 1/3]
  mu: 2 * freq
  alpha: [0, 1, .inf]
tables:
  sleep:
    - {name: C3, setup_rate: 5, sleep_power: 0.3}
    - {name: "S3, deep", setup_rate: 1/10, sleep_power: 0.02}
  cpu: |
    Freq;Busy Power
    0,5;1,25
    1;3
policy: sleep
