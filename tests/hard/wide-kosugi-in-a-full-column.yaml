# Where the slope of kr is limited, that of the water content must be too.
grid: {z: {from: 0, to: 2.25, cells: 49}}
soils: [{model: kosugi, theta_r: 0.06412, theta_s: 0.3295, ks: 10.64, median_head: -0.854701, sigma: 4}]
initial: {water_table: 2.477}
boundaries:
  - {side: top, type: atmospheric, rain: {times: &spells [0, 0.06783, 0.07572], values: [0, 1.222, 0]},
     evaporation: {times: *spells, values: [0.015, 0, 0.005504]}}
sources: [{where: {z: [0.229592, 1.19388]}, rate: {times: *spells, values: [0, 0.1991, 0]}}]
time: {end: 0.19}
