# A reservoir is filled at once behind an earth wall with upright faces. Water crosses the wall and leaves it
# above the tailwater through a seepage face, whose height is part of the answer. Volumes are per metre of wall.
#
# At steady state the discharge through the saturated part is ks (8^2 - 1^2) / (2 * 10) = 3.3 m2/d. Compare
# the slope of `reservoir` in balance.csv, which also holds the flow above the water table.
title: Seepage through an earth dam

grid:
  x: {from: 0, to: 10, cells: 60}
  z: {from: 0, to: 10, cells: 60}

soils:
  - {name: fill, texture: sandy_loam, specific_storage: 1e-4}

initial: {water_table: 1}

boundaries:
  # A head boundary takes the pressure head, which under still water is its level less z.
  - {name: reservoir, side: left, type: head, value: 8 - z, where: {z: [0, 8]}}
  - {name: tailwater, side: right, type: head, value: 1 - z, where: {z: [0, 1]}}
  # Water leaves here wherever the soil is saturated, and never enters.
  - {name: seepage_face, side: right, type: seepage, where: {z: [1, 10]}}

time: {end: 20}

output:
  times: [0.1, 0.5, 2, 10]
  points:
    middle: {x: 5, z: 4}
    toe: {x: 9.5, z: 1.5}
