populations:
  cells: {size: 2, neuron: {model: if}}
protocol: {kind: classify, samples: two-by-two.csv, labels: labels.csv}
