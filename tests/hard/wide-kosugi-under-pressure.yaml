# The floor on the capacity must not act as storage in saturated soil.
grid: {z: {from: 0, to: 1.436, cells: 22, last: 0.003}}
soils: [{model: kosugi, theta_r: 0.12, theta_s: 0.472, ks: 0.0022, median_head: -0.05, sigma: 4}]
initial: {water_table: 1.273}
boundaries:
  - {side: top, type: head, value: 0.08}
  - {side: bottom, type: flux, value: 0.04}
time: {end: 0.5}
