title: A column
units: {length: cm, time: d}
grid: {z: {from: -40, to: 0, cells: 4, last: 1}}
soils:
  - {texture: loam, ks: {file: ks.txt, unit: mm/h}}
  - {model: table, theta_r: 0, theta_s: 0.4, ks: 1, head: [-1, -99], theta: [0.3, 0.1], kr: [0.5, 0.01], where: z > -1}
initial: {theta: 0.2}
boundaries:
  - name: surface
    side: top
    type: atmospheric
    rain: {file: a.csv, time: date, column: rain, codes: {-1: 0}, gaps: zero, unit: 0.1 mm/d}
    evaporation: &et {times: [0, 1], values: [0.1, 0.2], outside: repeat}
  - {name: base, side: bottom, type: free_drainage}
roots:
  transpiration: *et
  density: 1 + z / 40
  stress: {model: feddes, h1: -1, h2: -2, h3: -300, h4: -8000}
time: {end: 3, start_date: 2018-01-01}
output: {times: [1, 2], formats: [csv], points: {probe: {z: -5}}}
