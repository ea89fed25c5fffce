dt_ms: 0.1
populations:
  cells: {size: 4, neuron: {model: lif, tau_ms: 20, rest: [1.2, 1.3, 1.4, 1.5], initial: 0, reset_to: 0}}
protocol: {duration_ms: 2000}
