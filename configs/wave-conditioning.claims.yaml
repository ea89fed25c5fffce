format: 1
experiments:
  main: {seeds: 10, quick: true}
  unpaired: {seeds: 10, set: {protocol.us: false}}
  gap0: {seeds: 10, set: {protocol.gap_ms: 0}}
  gap50: {seeds: 10, set: {protocol.gap_ms: 50}}
  gap100: {seeds: 10, set: {protocol.gap_ms: 100}}
  gap150: {seeds: 10, set: {protocol.gap_ms: 150}}
  gap200: {seeds: 40, set: {protocol.gap_ms: 200}}
  gap500: {seeds: 10, set: {protocol.gap_ms: 500}}
  gap1000: {seeds: 40, set: {protocol.gap_ms: 1000}}
  # With less utilisation than ours, conditioning does work at the paper's best gap.
  sparing: {like: gap100, set: {projections.lateral.short_term.utilisation: 0.3}}
  sparing_unpaired: {like: sparing, seeds: 5, set: {protocol.us: false}}
  paths: {seeds: 10, set: {protocol.trials: 20}}
  meet10: {quick: true, set: {protocol: {kind: wave-test, test: meeting, gap_ms: 10, noise_hz: 0}}}
  meet75: {like: meet10, quick: true, set: {protocol.gap_ms: 75}}
  meet300: {like: meet10, quick: true, set: {protocol.gap_ms: 300}}
  walk: {quick: true, set: {protocol: {kind: wave-test, test: random-walk}}}
  obstacle: {quick: true, set: {protocol: {kind: wave-test, test: obstacle, noise_hz: 0}}}
  correction: {quick: true, set: {protocol: {kind: wave-test, test: correction, noise_hz: 0}}}
  recovery: {quick: true, set: {protocol: {kind: wave-test, test: recovery, noise_hz: 0}}}
claims:
  - {name: "conditioned trials of 60, gap 300 ms", paper: the CS evokes the US response,
     measure: median(main.conditioned_trials), min: 40}
  - {name: first conditioned trial, paper: under 20,
     measure: median(main.first_conditioned_trial), max: 15}
  - {name: conditioned trials without the US, paper: needs pairing,
     measure: median(unpaired.conditioned_trials), min: 0, max: 0}
  - {name: "conditioned trials, gap 0", paper: few,
     measure: median(gap0.conditioned_trials), max: 5}
  - {name: "conditioned trials, gap 50 ms", paper: few,
     measure: median(gap50.conditioned_trials), max: 5}
  - {name: "conditioned trials, gap 100 ms",
     measure: median(gap100.conditioned_trials), max: 5}
  - {name: "conditioned trials, gap 150 ms", paper: works up to 1 s,
     measure: median(gap150.conditioned_trials), min: 35}
  - {name: "conditioned trials, gap 200 ms", paper: works up to 1 s,
     measure: median(gap200.conditioned_trials), min: 35}
  - {name: "conditioned trials, gap 500 ms", paper: works up to 1 s,
     measure: median(gap500.conditioned_trials), min: 35}
  - {name: "conditioned trials, gap 1000 ms", paper: works up to 1 s,
     measure: median(gap1000.conditioned_trials), min: 35}
  - {name: mean at gap 200 less mean at 1000, paper: falls after a peak,
     measure: mean(gap200.conditioned_trials) - mean(gap1000.conditioned_trials), above: 0}
  - {name: waves that survive a meeting at 10 ms, paper: repelled,
     measure: mean(meet10.waves_past_crossing), min: 2, max: 2}
  - {name: cells by which the US is then turned, paper: repelled,
     measure: mean(meet10.us_off_course), above: 3}
  - {name: waves that survive a meeting at 75 ms, paper: one is killed,
     measure: mean(meet75.waves_past_crossing), min: 1, max: 1}
  - {name: waves that survive a meeting at 300 ms, paper: both pass,
     measure: mean(meet300.waves_past_crossing), min: 2, max: 2}
  - {name: cells by which the US is turned at 300 ms, paper: both pass,
     measure: mean(meet300.us_off_course), max: 3}
  - {name: speed after 5 trials over speed at first, paper: 1.25,
     measure: "median(main.cs_arrival_step[1] / main.cs_arrival_step[6])", min: 1.25}
  - {name: degrees from the CS path to its weight lobe, paper: one peak,
     measure: median(paths.cs_path_lobe_off_degrees), max: 20}
  - {name: degrees from the US path to its weight lobe, paper: one peak,
     measure: median(paths.us_path_lobe_off_degrees), max: 20}
  - {name: degrees between the peaks at the crossing, paper: two peaks,
     measure: median(paths.crossing_peaks_apart_degrees), min: 45}
  - {name: "weight variance is linear in time, R^2", paper: 0.99997,
     measure: mean(walk.variance_r_squared), above: 0.999}
  - {name: change of width after an obstacle, paper: regains its size,
     measure: mean(obstacle.width_after - obstacle.width_before), min: -3, max: 3}
  - {name: error of a trained wave started 5 aside, paper: corrected,
     measure: mean(correction.trained_error), below: 2}
  - {name: efficacy's recovery time over the potential's, paper: about 5,
     measure: mean(recovery.efficacy_recovery_steps / recovery.potential_recovery_steps), min: 3}
  - {name: "conditioned trials, gap 100 ms, utilisation 0.3", paper: works best here,
     measure: median(sparing.conditioned_trials), min: 35}
  - {name: the same without the US, paper: needs pairing,
     measure: median(sparing_unpaired.conditioned_trials), min: 0, max: 0}
  - {name: success at gap 100 less success at 300, paper: peaks at 100 ms,
     measure: median(gap100.conditioned_trials) - median(main.conditioned_trials), min: 0, reproduced: false}
  - {name: paired runs in which the US evokes the CS response, paper: prevented by depression,
     measure: median(main.cs_responses_after_us), max: 5, reproduced: false}
