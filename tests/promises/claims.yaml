experiments: {a: {seeds: 2, set: {protocol.trials: 1}}}
claims:
  - {name: the inputs fire at their rate, paper: 25 Hz, measure: mean(a.rate_hz_inputs), min: 20, max: 30}
