format: 1
chip: tinyodin
description: tinyODIN, with 256 LIF neurons of 12 bits, signed 4-bit weights and no learning
checked_against: transcripts of its RTL (ChFrenkel/tinyODIN 18656534) in simulation; no board
# No energy per operation has been published.
