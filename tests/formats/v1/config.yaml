format: 1
populations:
  inputs: {size: 50, neuron: {model: source}}
  cells: {size: 20, neuron: {model: lif, tau_ms: 20, threshold: 1}, receptors: {syn: {tau_ms: 5}}}
projections:
  feed:
    from: inputs
    to: cells
    receptor: syn
    weight: {uniform: [0.1, 0.4]}
    plasticity: {rule: pair, a_plus: 0.004, a_minus: 0.003, bounds: [0, 0.49]}
inputs:
  drive: {kind: poisson, to: inputs, rate_hz: 20}
protocol: {duration_ms: 500, trials: 10}
seeds: 3
