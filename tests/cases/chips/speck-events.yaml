# With a unit of 1, the weights and the threshold are the chip's integers.
populations:
  s: {size: 3, neuron: {model: source}}
  a: {size: 1, unit: 1, neuron: {model: if, threshold: 10, reset: subtract, most_spikes: 255}}
projections:
  s_a: {from: s, to: a, weight: [12, -12, 0], delay_ms: 0}
