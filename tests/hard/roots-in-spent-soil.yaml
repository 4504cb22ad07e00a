# S-shaped stress never reaches 0, so heads run away long after the water has gone.
grid: {z: {from: 0, to: 1.938, cells: 17}}
soils: [{model: power, theta_r: 0.0001, theta_s: 0.353, ks: 1.664, a: 6.9, b: 2.6}]
initial: {head: -3.8}
boundaries:
  - {side: top, type: atmospheric, evaporation: 0.014}
  - {side: bottom, type: free_drainage}
roots: {density: "max(0, z - 1.026)", transpiration: 0.001, stress: {model: s_shaped, h50: -5.5, p: 2}}
time: {end: 60}
