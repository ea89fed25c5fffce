format: 1
description: 1,000 recurrent neurons that Lava can run too
populations:
  inputs: {size: 100, neuron: {model: source}}
  cells: {size: 1000, neuron: {model: lif, tau_ms: 20, test: ">"}, receptors: {syn: {tau_ms: 5}}}
projections:
  feed: {from: inputs, to: cells, receptor: syn, delay_ms: 1,
         connect: {kind: random, probability: 0.2}, weight: {uniform: [0, 0.5]}}
  loop: {from: cells, to: cells, receptor: syn, delay_ms: 1,
         connect: {kind: random, probability: 0.1}, weight: {uniform: [-0.12, 0.1]}}
