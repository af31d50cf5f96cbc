# A handset that comes back to its group after a failed private call must know who is talking.
version: 1
fleet:
  users:
    ana: {}
    ben: {}
    cy: {}
  groups:
    ops: { members: [ana, ben, cy] }
seed: 772
duration: 4.5s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
  cy: { tone: 600 }
steps:
  - { at: 1.6s, call: [ben, ana] }
  - { at: 2.2s, press: cy }
  - { at: 2.9s, call: [ben, cy] }
