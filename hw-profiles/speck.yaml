format: 1
chip: speck
description: SynSense Speck, with nine cores of convolutions and neurons that are tested after each event
checked_against: Sinabs 3.1.3 for its integers and memory; its neurons follow documents; no bit-level simulator, no chip
caveat: speck is built from documents; no bit-level simulator or chip has confirmed its spikes
# event_order may be added: 0 takes a step's events as they were sent, 1 shuffles them, 2 sums them as Sinabs trains.
# No energy per operation has been published.
