format: 1
chip: loihi1
description: Intel Loihi 1, with the neuron of nengo-loihi and the weights of brian2_loihi
checked_against: bit-exact with vectors from nengo-loihi 1.1.1.dev0 and brian2_loihi 0.5.2; it learns as Lava does
weight_bits: 8              # 1 to 8; a projection's 'precision: {weight: {bits}}' overrides it
overflows: 1                # 0 lets nothing overflow, as in brian2_loihi
# Davies et al. 2018, IEEE Micro 38(1):82:
cores: 128
neurons_per_core: 1024
bytes_per_core: 131072
axons_per_core: 4096
energy:
  source: Davies et al. 2018, Table 2 (a simulation before silicon, at 0.75 V; without leakage and hops)
  synapse_pj: 23.6
  neuron_pj: 52             # an inactive neuron's update
  spike_pj: 30.7            # 29 more for an active one, and 1.7 for a spike within a tile
  learning_pj: 120
