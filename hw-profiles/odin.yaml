format: 1
chip: odin
description: ODIN, with 256 LIF neurons of 8 bits, 3-bit weights and SDSP learning
checked_against: transcripts of its RTL (ChFrenkel/ODIN 17819318) in simulation; no board
energy:
  source: Frenkel et al. 2019, IEEE TBioCAS 13(1):145 (the minimum, on silicon at 0.55 V; not for an FPGA)
  axon_pj: 3251.2           # 12.7 for each of the 256 operations of a row, however sparse
