title: Strip infiltration into very dry sand
grid:
  x: {from: 0, to: 4, cells: 256}
  z: {from: 0, to: 2, cells: 128}
soils:
  - {texture: sand}
initial: {head: -100}
boundaries:
  - {name: rain, side: top, type: flux, value: 0.5, where: {x: [0, 1]}}
time: {end: 0.5, step: 0.005}
solver: {face_mean: upwind}
