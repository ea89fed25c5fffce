format: 1
experiments:
  main: {}
  noise_half: {set: {protocol.blocks: 1, protocol.probes: 0, inputs.input_noise.rate_hz: 0.5}}
  noise1: {like: noise_half, set: {inputs.input_noise.rate_hz: 1}}
  noise2: {like: noise_half, set: {inputs.input_noise.rate_hz: 2}}
  noise4: {like: noise_half, set: {inputs.input_noise.rate_hz: 4}}
  early: {quick: true, set: {protocol.blocks: 1, protocol.probes: 0, protocol.presentations: 20}}
claims:
  - {name: early prospection, paper: input-driven only,
     measure: mean(early.block1_early_prospection), min: -0.03, max: 0.03}
  - {name: early completion, paper: input-driven only,
     measure: mean(early.block1_early_completion), min: -0.03, max: 0.03}
  - {name: final prospection, paper: between 0 and 1,
     measure: mean(main.block1_prospection), min: 0.35, max: 0.55}
  - {name: final completion, paper: between 0 and 1,
     measure: mean(main.block1_completion), min: 0.38, max: 0.60}
  - {name: "driven cells, Hz", paper: fire most,
     measure: mean(main.block1_active_hz), min: 24, max: 32}
  - {name: "missing cell, Hz", paper: fires less,
     measure: mean(main.block1_missing_hz), min: 10, max: 17}
  - {name: "cells 1 ahead, Hz", paper: reaches a few steps,
     measure: mean(main.block1_ahead_1_hz), min: 15, max: 22}
  - {name: "cells 2 ahead, Hz", paper: reaches a few steps,
     measure: mean(main.block1_ahead_2_hz), min: 4, max: 9}
  - {name: "cells 3 ahead, Hz", paper: reaches a few steps,
     measure: mean(main.block1_ahead_3_hz), min: 0.4, max: 2}
  - {name: "cells 5 ahead, Hz", paper: reaches a few steps,
     measure: mean(main.block1_ahead_5_hz), below: 0.3}
  - {name: "early background, Hz",
     measure: mean(early.block1_early_background_hz), min: 0.01, max: 0.03}
  - {name: "final background, Hz", paper: suppressed,
     measure: mean(main.block1_background_hz), below: 0.01}
  - {name: prospection in block 2, paper: learned too,
     measure: mean(main.block2_prospection), min: 0.30, max: 0.52}
  - {name: completion in block 2, paper: learned too,
     measure: mean(main.block2_completion), min: 0.22, max: 0.52}
  - {name: prospection in block 3, paper: learned too,
     measure: mean(main.block3_prospection), min: 0.30, max: 0.52}
  - {name: completion in block 3, paper: learned too,
     measure: mean(main.block3_completion), min: 0.22, max: 0.52}
  - {name: prospection of block 1 after block 3, paper: no interference,
     measure: mean(main.block1_probe_prospection), above: 0.25}
  - {name: completion of block 1 after block 3, paper: no interference,
     measure: mean(main.block1_probe_completion), above: 0.25}
  - {name: excitation at offset -1, paper: stays weak,
     measure: mean(main.block1_excitation_behind_1), below: 0.05}
  - {name: excitation at offset 1, paper: grows,
     measure: mean(main.block1_excitation_ahead_1), above: 0.70}
  - {name: excitation at offset 2, paper: grows,
     measure: mean(main.block1_excitation_ahead_2), above: 0.58}
  - {name: inhibition at offset 0, paper: drops,
     measure: mean(main.block1_inhibition_ahead_0), below: 0.64}
  - {name: inhibition at offset 4, paper: stays,
     measure: mean(main.block1_inhibition_ahead_4), above: 0.73}
  - {name: cosine of changes in blocks 1 and 2, paper: nearly orthogonal,
     measure: mean(main.cosine_1_2), min: -0.05, max: 0.05}
  - {name: cosine of changes in blocks 1 and 3, paper: nearly orthogonal,
     measure: mean(main.cosine_1_3), min: -0.05, max: 0.05}
  - {name: cosine of changes in blocks 2 and 3, paper: nearly orthogonal,
     measure: mean(main.cosine_2_3), min: -0.05, max: 0.05}
  - {name: prospection with 0.5 Hz noise, paper: tolerant,
     measure: mean(noise_half.block1_prospection), above: 0.30}
  - {name: completion with 0.5 Hz noise, paper: tolerant,
     measure: mean(noise_half.block1_completion), above: 0.30}
  - {name: prospection with 1 Hz noise, paper: tolerant,
     measure: mean(noise1.block1_prospection), above: 0.25}
  - {name: completion with 1 Hz noise, paper: tolerant,
     measure: mean(noise1.block1_completion), above: 0.25}
  - {name: prospection with 2 Hz noise, paper: tolerant,
     measure: mean(noise2.block1_prospection), above: 0.15}
  - {name: completion with 2 Hz noise, paper: tolerant,
     measure: mean(noise2.block1_completion), above: 0.15}
  - {name: prospection with 4 Hz noise,
     measure: mean(noise4.block1_prospection), below: 0.12}
  - {name: completion with 4 Hz noise,
     measure: mean(noise4.block1_completion), below: 0.12}
  - {name: most spikes in a cycle, paper: no bursts,
     measure: max(main.most_spikes_in_a_cycle), below: 120}
  - {name: gain after block 1, paper: falls,
     measure: mean(main.block1_scale), min: 2.63, max: 2.79}
  - {name: gain after block 3, paper: falls,
     measure: mean(main.block3_scale), min: 2.31, max: 2.47}
  - {name: "prospection halfway: block 2 less block 1", paper: the first is slowest,
     measure: "mean(main.prospection[29..30] - main.prospection[9..10])", above: 0, reproduced: false}
  - {name: "with 1 Hz noise: completion kept less prospection kept", paper: completion is more tolerant,
     measure: mean(noise1.block1_completion / main.block1_completion - noise1.block1_prospection / main.block1_prospection), above: 0, reproduced: false}
