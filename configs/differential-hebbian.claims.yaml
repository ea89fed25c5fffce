format: 1
experiments:
  main: {seeds: 100, quick: true, set: {protocol.rewarded_again: 100}}
  no_depression: {seeds: 20, quick: true, set: {projections.line.plasticity.a_minus: 0}}
  unrewarded: {seeds: 20, quick: true, set: {protocol.rewarded: 0, protocol.unrewarded: 100}}
  literal:
    seeds: 40
    set: {projections.line.plasticity.a_plus: 3, projections.line.plasticity.a_minus: 3,
          protocol.rewarded: 400, protocol.unrewarded: 1600}
  slope:    # as many trials as 100 seeds of 100, pooled before the regression
    set:
      populations.cell: {size: 1, neuron: {model: source}}
      projections.line.receptor: null
      projections.line.weight: 0
      projections.line.plasticity.bounds: [-255, 255]
      projections.line.range.weight: 256
      inputs.reward: null
      protocol: {kind: slope-test, trials: 10000}
  ripple:
    like: literal
    seeds: 100
    set: {projections.line.weight: 24.4, inputs.delay_line.probability: 1,
          protocol.rewarded: 0, protocol.unrewarded: 10}
claims:
  - {name: "onset in trial 1, ms", paper: about 850,
     measure: "mean(main.onset_ms[1])", min: 845, max: 865}
  - {name: spikes in trial 1, paper: reward only,
     measure: "mean(main.count[1])", min: 5.5, max: 7.5}
  - {name: "onset in trial 50, ms", paper: moves earlier,
     measure: "mean(main.onset_ms[50])", min: 350, max: 430}
  - {name: trial in which the onset reaches the cue, paper: about 75,
     measure: mean(main.arrival_trial), min: 70, max: 82}
  - {name: gain over trials 50-75 over that over 1-25, paper: S-shaped,
     measure: "mean(main.count[75] - main.count[50]) / mean(main.count[25] - main.count[1])", above: 1.5}
  - {name: gain over trials 75-100, paper: S-shaped,
     measure: "mean(main.count[100] - main.count[75])", below: 15}
  - {name: spikes on the plateau, paper: a long burst,
     measure: mean(main.plateau), min: 112, max: 120}
  - {name: trials to forget half, paper: slower than learning,
     measure: mean(main.half_trials), min: 115, max: 165}
  - {name: trials to forget nine tenths, paper: slower than learning,
     measure: mean(main.fade_trials), min: 230, max: 290}
  - {name: "onset in trials 191-200, ms", paper: stays at the cue,
     measure: "mean(main.onset_ms[191..200])", max: 14}
  - {name: "end in trials 191-200, ms", paper: shortens from its end,
     measure: "mean(main.end_ms[191..200])", min: 510, max: 620}
  - {name: mean weight after trial 500, paper: lowest level,
     measure: "mean(main.mean_weight[500])", below: 3.5}
  - {name: spikes in trials 491-500, paper: lowest level,
     measure: "mean(main.count[491..500])", below: 6}
  - {name: trials to relearn, paper: as before,
     measure: mean(main.relearn_trials), min: 43, max: 56}
  - {name: spikes in trials 491-500 without depression, paper: no forgetting,
     measure: "mean(no_depression.count[491..500])", above: 120}
  - {name: spikes when never rewarded,
     measure: "max(unrewarded.count[1..100])", min: 0, max: 0}
  - {name: mean weight when never rewarded,
     measure: "mean(unrewarded.mean_weight[100])", min: 5, max: 5}
  - {name: arrival with the printed rate,
     measure: mean(literal.arrival_trial), min: 280, max: 320}
  - {name: plateau with the printed rate,
     measure: mean(literal.plateau), min: 58, max: 73}
  - {name: "gain of weight change on slope, over theory's", paper: proportional,
     measure: mean(slope.gain) / 420, min: 0.92, max: 1}
  - {name: correlation of weight change with slope, paper: proportional,
     measure: mean(slope.correlation), above: 0.99}
  - {name: "period of the fastest-growing ripple, ms", paper: 69.5,
     measure: 840 / peak(ripple.ripple_power), min: 60, max: 94}
  - {name: the printed rate arrives when the paper says, paper: about 75,
     measure: mean(literal.arrival_trial), min: 70, max: 82, reproduced: false}
  - {name: "forgetting is total: spikes in trials 491-500", paper: none,
     measure: "mean(main.count[491..500])", below: 1, reproduced: false}
