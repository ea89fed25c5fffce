"""Importing this lets a Brian2 script run in spikefix: `set_device("spikefix", profile=None, report=None)`."""

from brian2.devices.device import all_devices

from ._device import SpikefixDevice

all_devices["spikefix"] = SpikefixDevice()
