graph: {file: ../cases/rewrites/set-reaches-dotted-node/net.nir, from: snntorch, dt: 0.001}
protocol: {steps: 10}
