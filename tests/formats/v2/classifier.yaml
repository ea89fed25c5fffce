description: all that image format 2 adds but graded spikes
populations:
  pixels: {shape: [2, 7, 6], neuron: {model: source}}
  maps: {shape: [4, 2, 3], neuron: {model: lif, tau_ms: 8, reset: subtract-late, lower_bound: -0.25}}
  bursts: {size: 5, neuron: {model: if, reset: subtract, most_spikes: 4}}
  classes: {size: 3, neuron: {model: lif, tau_ms: 5, reset: value-late, refractory_ms: 1}}
projections:
  look: {from: pixels, to: maps, weight: {normal: [0.1, 0.25]},
         connect: {kind: convolution, pool: 2, kernel: [3, 2], stride: [2, 1], padding: 1, dilation: [1, 2], groups: 2}}
  gather: {from: maps, to: bursts, weight: {normal: [0.3, 0.4]}}
  read: {from: bursts, to: classes, weight: {normal: [0.1, 0.2]}}
inputs:
  drive: {kind: poisson, to: pixels, rate_hz: 150}
protocol: {duration_ms: 100, trials: 2}
