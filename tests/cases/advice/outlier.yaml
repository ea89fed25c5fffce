populations:
  inputs: {size: 12, neuron: {model: source}}
  cell: {size: 1, neuron: {model: lif, tau_ms: 20}}
projections:
  feed: {from: inputs, to: cell, weight: [0.1, 0.12, 0.14, 0.11, 0.13, 0.15, 0.1, 0.12, 0.14, 0.11, 0.13, -50], delay_ms: 1}
inputs:
  drive: {kind: poisson, to: inputs, rate_hz: [60, 60, 60, 60, 60, 60, 60, 60, 60, 60, 60, 0]}
protocol: {duration_ms: 1000}
