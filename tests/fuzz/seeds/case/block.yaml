grid:
  x: {faces: [0, 1, 3]}
  y: {from: 0, to: 1, cells: 2}
  z: {from: 0, to: 1/3, cells: 3, first: 0.1}
gravity: +x
soils:
  - {model: power, theta_r: 0, theta_s: 1, ks: 1 + x, a: 2, b: 3, anisotropy: [1, 2, 3]}
  - {model: kosugi, theta_r: 0, theta_s: 0.5, ks: 2, median_head: -1, sigma: 1, where: {x: [0, 1]}}
initial: {water_table: 0}
boundaries:
  - {name: inlet, side: left, type: head, value: sin(t) * y, where: {y: [0, 0.5]}}
  - {name: face, side: right, type: seepage}
sources:
  - {name: well, rate: -1, where: x > 1 && z < 0.2}
exact: -x * t
time: {end: 1, step: 0.1}
solver: {scheme: ldd, strips: 2, L: 0.25, lambda: 4}
output: {every: 0.5}
