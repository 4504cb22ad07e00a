title: Rain on a sandy loam whose ks varies over two orders of magnitude
grid:
  x: {from: 0, to: 4, cells: 256}
  z: {from: 0, to: 2, cells: 128}
soils:
  - texture: sandy_loam
    ks: 1.061 * exp(1.5 * sin(9 * x + 3 * sin(7 * z)) * cos(13 * z + 2 * sin(5 * x)) + sin(41 * x) * sin(37 * z))
initial: {water_table: 0.5}
boundaries:
  - {name: rain, side: top, type: flux, value: 0.1}
  - {name: base, side: bottom, type: head, value: 0.5}
time: {end: 2, step: 0.02}
solver: {face_mean: upwind}
