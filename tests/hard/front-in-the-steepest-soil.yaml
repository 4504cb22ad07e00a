# n = 1.05 saturates beside cells at -979 m, under a lid that hardly conducts.
grid: {x: {from: 0, to: 0.83, cells: 14}, z: {from: 0, to: 0.2, cells: 18}}
soils:
  - {theta_r: 0.084, theta_s: 0.5, ks: 2.38, alpha: 0.533, n: 1.05, specific_storage: 0.001}
  - {model: gardner, theta_r: 0.097, theta_s: 0.54, ks: 0.00019, anisotropy: [85, 85, 1], alpha: 1.06,
     where: {z: [0.044, 0.2]}}
initial: {head: "z > 0.15 ? -1.14 : -979"}
boundaries:
  - {side: right, type: head, value: -0.025 - z}
  - {side: left, type: head, value: 0.19 - z}
time: {end: 1}
