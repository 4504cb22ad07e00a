# A year of daily weather on grass: how much of the rain evaporates, is transpired, runs off and drains?
# To use your own weather, point the three series at your file and its columns.
title: Grass on a layered soil through a year

grid:
  # Evaporation dries a thin skin, so the cells shrink to 1 mm at the surface.
  z: {from: -2, to: 0, cells: 120, last: 0.001}

soils:
  - {name: subsoil, texture: sandy_loam}
  # Your own van Genuchten parameters go in place of a texture.
  - {name: topsoil, theta_r: 0.07, theta_s: 0.45, alpha: 2, n: 1.4, ks: 0.03, where: {z: [-0.4, 0]}}

initial: {head: -1}

boundaries:
  - name: surface
    side: top
    type: atmospheric
    rain: {file: weather.csv, time: date, column: rain, unit: mm/d}
    evaporation: {file: weather.csv, time: date, column: evaporation, unit: mm/d}
    max_pond: 0.002                          # deeper water runs off
  - {name: drainage, side: bottom, type: free_drainage}

roots:
  transpiration: {file: weather.csv, time: date, column: transpiration, unit: mm/d}
  density: max(0, 1 + z / 0.6)               # falls to nothing at a depth of 0.6 m
  stress: {model: feddes, h1: -0.1, h2: -0.25, h3_high: -2, h3_low: -8, h4: -80}

time: {start_date: 2023-01-01, end: 365}

output:
  every: 5
  points:
    depth_10cm: {z: -0.1}
    depth_50cm: {z: -0.5}
    depth_150cm: {z: -1.5}
