# A basin leaks into sand for two days. The water perches on a lens of clay loam and spills over its rim.
# `lddflow plot` draws slices; for the whole block, open fields.pvd in ParaView.
title: A leaking basin above a clay lens

grid:
  x: {from: 0, to: 6, cells: 32}
  y: {from: 0, to: 6, cells: 32}
  z: {from: -3, to: 0, cells: 30}

soils:
  # Bedded sand conducts three times as well along its layers as across them.
  - {name: sand, texture: loamy_sand, anisotropy: [3, 3, 1]}
  - name: lens
    texture: clay_loam
    where: ((x - 3.3) / 1.5)^2 + ((y - 3) / 1.2)^2 + ((z + 1.2) / 0.25)^2 < 1

initial: {water_table: -2.7}

boundaries:
  - name: basin
    side: top
    where: (x - 3)^2 + (y - 3)^2 < 0.8^2
    type: flux
    value: {times: [0, 2], values: [1, 0]}   # m/d, each from its time on
  - {name: aquifer, side: bottom, type: head, value: 0.3}

time: {end: 3}

output:
  times: [0.5, 1, 2]
  points:
    on_lens: {x: 3, y: 3, z: -0.9}
    under_lens: {x: 3, y: 3, z: -1.8}
    past_rim: {x: 1.6, y: 3, z: -1.8}
