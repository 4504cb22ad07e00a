# A slope of kr of 1e10 per metre would swamp the rest of a single-precision matrix.
grid: {x: {from: 0, to: 0.28, cells: 22}, z: {from: 0, to: 0.916, cells: 13, last: 0.04}}
soils: [{model: kosugi, theta_r: 0.118, theta_s: 0.555, ks: 0.8, median_head: -0.0856, sigma: 4}]
initial: {head: -0.035}
boundaries:
  - {side: top, type: atmospheric, rain: 2}
  - {side: bottom, type: free_drainage}
time: {end: 2}
