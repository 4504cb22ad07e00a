# A buried drip line waters a crop for four hours a day. The section runs across the line, from one furrow
# to the next, so volumes are per centimetre of line.
#
#     lddflow run drip-irrigation.yaml -o out/drip-irrigation
#     lddflow plot out/drip-irrigation
title: Drip irrigation above a clay lens
units: {length: cm, time: h}

grid:
  x: {from: -60, to: 60, cells: 96}
  z: {from: -100, to: 0, cells: 80}          # z rises, so depths are negative

soils:                                       # a later soil overrides an earlier one
  - {texture: sandy_loam}
  - {texture: loam, where: {z: [-30, 0]}}
  - {name: lens, texture: silty_clay_loam, where: "((x - 18) / 26)^2 + ((z + 48) / 5)^2 < 1"}

initial: {head: -300}

boundaries:                                  # the sides are closed
  - {name: surface, side: top, type: atmospheric, evaporation: 0.1 / 24}
  - {name: drainage, side: bottom, type: free_drainage}

sources:
  # 4 litres an hour from each metre of line is 40 cm2/h. A rate is per volume of soil: here 5 cm by 5 cm.
  - name: dripper
    where: {x: [-2.5, 2.5], z: [-17.5, -12.5]}
    rate: {times: [4, 24], values: [40 / 25, 0], hold: until, outside: repeat}

roots:
  transpiration: 0.4 / 24                    # potential: 4 mm a day
  density: exp(-(x / 35)^2 - (z / 35)^2)     # any shape; it is normalised
  stress: {model: feddes, h1: -1, h2: -5, h3: -500, h4: -8000}

time: {end: 124}                             # to the end of the sixth watering

output:
  times: [4, 24, 52, 76, 124]
  points:
    beside_dripper: {x: 15, z: -15}
    above_lens: {x: 15, z: -40}
    below_lens: {x: 15, z: -60}
