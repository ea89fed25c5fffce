populations:
  inputs: {size: 2, neuron: {model: source}}
  cell: {size: 1, neuron: {model: source}}
projections:
  line: {from: inputs, to: cell, weight: 0, plasticity: {rule: pair, bounds: [-1, 1]}}
protocol: {kind: slope-test}
