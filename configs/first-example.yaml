description: twenty Poisson inputs drive five neurons, whose synapses learn
populations:
  inputs: {size: 20, neuron: {model: source}}
  cells: {size: 5, neuron: {model: lif, tau_ms: 20, threshold: 1}}
projections:
  feed: {from: inputs, to: cells, weight: {uniform: [0, 0.25]},
         plasticity: {rule: pair, a_plus: 0.002, a_minus: 0.002, bounds: [0, 0.25]}}
inputs:
  drive: {kind: poisson, to: inputs, rate_hz: 25}
protocol: {duration_ms: 1000, trials: 10}
