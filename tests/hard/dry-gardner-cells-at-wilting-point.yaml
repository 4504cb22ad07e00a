# Feddes' slope is 0 below h4, and these cells have no capacity to damp a leap across it.
grid: {x: {from: 0, to: 7, cells: 4}, z: {from: 0, to: 5, cells: 44}}
soils:
  - {model: gardner, theta_r: 0.01, theta_s: 0.6, ks: 0.033 * exp(1.5 * sin(2.2 * (3 * x + 2 * z))), alpha: 6.6}
initial: {head: "z > 4.17 ? 0 : -165"}
boundaries: [{side: right, type: head, where: {z: [0, 3.5]}, value: 0.39 - z}]
roots: {density: "max(0, z - 1.25)", transpiration: 0.003, critical_stress: 0.11,
        stress: {model: feddes, h1: -0.004, h2: -0.15, h3: -5, h4: -156}}
time: {end: 200}
