format: 1
chip: loihi2
description: Intel Loihi 2, as Lava's fixed-point models compute it
checked_against: bit-exact with Lava 0.10 and vectors from 0.11.0.dev0, learning given the same draws; one trace of a real Loihi 2
weight_bits: 8              # 1 to 8; a projection's 'precision: {weight: {bits}}' overrides it
# Intel, "Taking Neuromorphic Computing to the Next Level with Loihi 2", technology brief, 2021:
cores: 128
neurons_per_core: 8192
bytes_per_core: 196608      # shared by neurons, synapses and axons
# No energy per operation has been published.
