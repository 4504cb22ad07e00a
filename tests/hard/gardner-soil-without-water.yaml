# With next to no water anywhere, the balance cannot be asked to close to a part of it.
grid: {x: {from: 0, to: 0.31, cells: 11, last: 0.0157}, z: {from: 0, to: 0.5264, cells: 6}}
soils: [{model: gardner, theta_r: 0, theta_s: 0.4932, ks: 0.001854, alpha: 0.6711, specific_storage: 6.644e-5}]
initial: {head: -146.8}
boundaries:
  - {side: top, type: atmospheric, where: {x: [0.185, 0.294]}, rain: 0.022, max_pond: 0.024, min_head: -237}
  - {side: bottom, type: head, value: 0.3289}
time: {end: 30}
