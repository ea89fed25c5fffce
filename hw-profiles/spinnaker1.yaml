format: 1
chip: spinnaker1
description: SpiNNaker 1 under sPyNNaker, in s16.15 with deferred STDP
checked_against: bit-exact with vectors from sPyNNaker f905ce88 on an emulated ARM core; no board
izhikevich_order: 0         # the order of two products in the stock -Ofast build; 1 is the source's, from -O0
# One chip, by sPyNNaker's sources. Raise these for a board.
cores: 18                   # of every 18, the network gets 16
neurons_per_core: 256
sdram_bytes: 134217728
energy:
  source: Stromatias et al. 2013, IJCNN (derived for one board at peak load; other studies give up to 160 times as much)
  synapse_pj: 27000
