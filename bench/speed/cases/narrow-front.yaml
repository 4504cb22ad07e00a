title: A front at one end of a long slab that is otherwise at rest
grid:
  x: {from: 0, to: 8, cells: 512}
  z: {from: 0, to: 2, cells: 128}
soils:
  - {texture: sandy_loam}
initial: {water_table: 0}
boundaries:
  - {name: rain, side: top, type: flux, value: 0.3, where: {x: [0.5, 1.5]}}
  - {name: base, side: bottom, type: head, value: 0}
time: {end: 1, step: 0.01}
solver: {face_mean: upwind}
