title: A front across the whole width of three layers
grid:
  x: {from: 0, to: 4, cells: 256}
  z: {from: 0, to: 2, cells: 128}
soils:
  - {texture: sand, specific_storage: 1.0e-5}
  - {texture: loam, specific_storage: 1.0e-5, where: {z: [0.75, 1.5]}}
  - {texture: sandy_loam, specific_storage: 1.0e-5, where: {z: [1.5, 2]}}
initial: {water_table: 0}
boundaries:
  - {name: rain, side: top, type: flux, value: 0.1, where: {x: [2, 4]}}
  - {name: heavier_rain, side: top, type: flux, value: 0.2, where: {x: [0, 2]}}
  - {name: base, side: bottom, type: head, value: 0}
time: {end: 1, step: 0.01}
solver: {face_mean: upwind}
