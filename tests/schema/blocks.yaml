# A tiny network with many forms of a section, for SchemaTest. Each names its kind, so that a reader lists
# the keys of that kind alone.
populations:
  inputs: {size: 2, neuron: {model: source}}
  sheet: {shape: [3, 3], neuron: {model: if}, range: {v: 2}, precision: {membrane: {bits: 12}}}
  cells:
    size: 2
    neuron: {model: lif, tau_ms: {uniform: [10, 20]}, threshold: {normal: [1, 0.1]}, rest: {file: two.csv}, integrator: euler}
    receptors:
      fast: {kind: current, tau_ms: 2}
      slow: {kind: conductance, tau_ms: 9, reversal: 3, scaled: true}
      shaped: {kind: kernel, taps: [0, 1]}
    homeostasis: {target_hz: 5, tau_s: 30}
    winner_take_all: {current: 2}
  old: {size: 2, neuron: {model: izhikevich, a: 0.02, b: 0.2, c: -65, d: 6}}
  new: {size: 2, neuron: {model: izhikevich-2007, capacitance: 50, k: 0.5, rest: -60, threshold: -45, peak: 40,
                          a: 0.02, b: 0.5, c: -50, d: 55}}
  dice: {size: 2, neuron: {model: stochastic, silent: 0, certain: 5}}
projections:
  all: {from: inputs, to: cells, connect: {kind: all-to-all}, weight: {file: two-by-two.csv}, short_term: {utilisation: 0.2},
        delay_ms: {uniform: [1, 3]}, plasticity: {rule: pair, bounds: {relative: 0.1}}}
  one: {from: inputs, to: old, connect: {kind: one-to-one}, weight: [1, 2], plasticity: {rule: nearest, bounds: [0, 2]}}
  some: {from: inputs, to: new, connect: {kind: random, probability: 1}, weight: [[1, 1], [1, 1]],
         plasticity: {rule: triplet, bounds: [0, 2]}}
  fan: {from: inputs, to: dice, connect: {kind: fan-out, targets: 1}, weight: 1,
        plasticity: {rule: soft-bound, bounds: [0, 2]}}
  listed: {from: cells, to: old, connect: {kind: list, source: [0], target: [1]}, weight: 1, delay_ms: [2],
           plasticity: {rule: tabulated, depression_table: {file: two.csv}, table: [1], bounds: [0, 2]}}
  near: {from: sheet, to: sheet, connect: {kind: stencil, weights: [[1, 0, 1]]},
         plasticity: {rule: inhibitory, near: 1, near_ms: 1, far: 1, far_ms: 2}}
  hat: {from: sheet, to: sheet, connect: {kind: mexican-hat, radius: 2}}
  shared: {from: inputs, to: cells, connect: {kind: convolution, kernel: 1}, weight: 1}
inputs:
  random: {kind: poisson, to: inputs, rate_hz: 5}
  given: {kind: spikes, to: inputs, times_ms: [[0, 2], []]}
  line: {kind: delay-line, to: inputs, probability: {points: [[0, 0], [5, 1]]}}
  steady: {kind: current, to: cells, value: {period_ms: 10, amplitude: 1}}
  bell: {kind: gaussian, to: cells, sd: 1}
  flat: {kind: uniform, to: cells, high: 1}
  gain: {kind: modulation, to: one}
protocol: {kind: plain, phases: [{name: first, steps: 3}], groups: {left: [0, 0]}}
record: {cells: {v: all}, old: {u: [0]}}
outcome: {tolerance: 0.2}
