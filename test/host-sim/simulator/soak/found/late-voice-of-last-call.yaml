# Voice that is still on its way from one private call must not be played in the next.
version: 1
fleet:
  users:
    ana: {}
    ben: {}
    cy: {}
  groups:
    ops: { members: [ana, ben, cy] }
seed: 4745
duration: 6.2s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
  cy: { tone: 600 }
steps:
  - { at: 1s, network: { jitter: 200ms } }
  - { at: 1.7s, call: [ana, ben] }
  - { at: 4.026s, press: ana }
  - { at: 5.249s, call: [ben, cy] }
  - { at: 5.4s, network: { jitter: 0ms } }
