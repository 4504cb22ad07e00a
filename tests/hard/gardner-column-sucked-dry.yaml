# The same, once a flooded column has been emptied.
grid: {z: {from: 0, to: 4.794, cells: 63}}
soils: [{model: gardner, theta_r: 0.028, theta_s: 0.378, ks: 1, alpha: 10.79}]
initial: {head: -1000}
boundaries:
  - {side: top, type: atmospheric, evaporation: 0.0014, min_head: -10000}
  - {side: bottom, type: head, value: {times: [0, 0.4], values: [4.39, -169.5]}}
time: {end: 14}
