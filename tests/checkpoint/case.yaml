# format-1/ holds a run of this case up to t = 0.5. Neither may change, as later versions must resume it.
title: Rain on a garden
grid:
  x: {from: 0, to: 2, cells: 4}
  z: {from: -1, to: 0, cells: 8}
soils:
  - {texture: sandy_loam}
  - {texture: loam, where: {x: [1, 2]}}
initial: {water_table: -0.75}
boundaries:
  - {name: sky, side: top, type: atmospheric, rain: 0.25, evaporation: 0.004, max_pond: 0.005}
  - {name: ditch, side: left, type: seepage}
sources:
  - {name: leak, rate: 0.01, where: {x: [1, 1.5]}}
roots: {transpiration: 0.003, density: 1 + z, stress: {model: s_shaped, h50: -4, p: 3}}
time: {end: 1, step: 0.0625}
solver: {strips: 2, strip_axis: x}
output: {every: 0.5, formats: []}
