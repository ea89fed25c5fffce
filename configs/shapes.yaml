# shapes/train.py made the graph, and these samples, on which it was not trained.
format: 1
description: a trained classifier of six noisy figures on 8 by 8 pixels
graph: {file: shapes/graph.nir, from: snntorch}
protocol: {kind: classify, samples: shapes/samples.npy, labels: shapes/labels.npy, encoding: spikes, readout: count}
