# The resonate-and-fire neuron of Izhikevich (2001), Neural Networks 14:883. Times in ms.
# Each neuron has a frequency of its own, and fires if that is near the 40 Hz of the drive.
format: 1
description: resonate-and-fire neurons that pick out a 40 Hz drive, as equations
dt_ms: 0.1
populations:
  cells:
    size: 21
    neuron:
      model: equations
      equations: |
        dx/dt = -x/tau - omega*y + 0.07*sin(2*pi*0.04*t)
        dy/dt = omega*x - y/tau
        omega = 2*pi*(30 + i) / 1000
      method: rk2
      threshold: y > 1
      reset: x = 0; y = 0
      parameters: {tau: 50}
protocol: {duration_ms: 1000}
