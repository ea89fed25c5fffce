# Roberts 1999, J. Comput. Neurosci. See docs/models/differential-hebbian.md.
format: 1
description: a burst that moves back in time, from the reward to the cue
dt_ms: 7
populations:
  cue: {size: 300, neuron: {model: source}}
  cell:
    size: 1
    # (0.2 -+ 0.04 sqrt(2 pi)) times the largest potential, 1773.08
    neuron: {model: stochastic, silent: 176.8379, certain: 532.3942}
    receptors:
      # 20 d exp(-d^2 / 2) / sqrt(2 pi), for a lag of d steps
      epsp: {kind: kernel, taps: [0, 4.839414, 2.159639, 0.2659109, 0.01070642]}
    range: {v: 2048, epsp: 1024, current: 1024}
projections:
  line:
    from: cue
    to: cell
    receptor: epsp
    weight: 5
    plasticity:
      rule: tabulated
      # 2.5 d exp(-d^2 / 8) / sqrt(2 pi)
      table: [0, 0.8801633, 1.209854, 0.971382, 0.5399097, 0.2191038, 0.06647773]
      a_plus: 21                 # ours: the paper's 3 is four times too slow for its own timing
      a_minus: 21
      bounds: [1, 60]
    range: {weight: 64}
inputs:
  # ours: the paper says only that the probability falls
  delay_line: {kind: delay-line, to: cue, per_step: 2, probability: {points: [[0, 1], [1043, 0.5]]}}
  reward: {kind: current, to: cell, value: {points: [[840, 0], [875, 900], [910, 0]]}}
protocol: {kind: cue-reward, reward: reward, duration_ms: 1050, rewarded: 100, unrewarded: 400}
seeds: 20
