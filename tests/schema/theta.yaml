populations:
  cells: {size: 4, neuron: {model: izhikevich, a: 0.02, b: 0.2, c: -65, d: 6}}
projections:
  loop: {from: cells, to: cells, weight: 0.01}
protocol: {kind: theta-walk, walk: explore, side: 2, cells_per_field: 1}
