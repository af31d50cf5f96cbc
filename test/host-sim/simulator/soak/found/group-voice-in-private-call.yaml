# A group call and a private call that are set up together must not share ports, or the group is
# heard in the private call.
version: 1
fleet:
  users:
    ana: {}
    ben: {}
    cy: {}
    truck: { priority: 120, radio: lmr }
  groups:
    ops: { members: [ana, ben, cy, truck] }
seed: 1361
duration: 4.1s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
  cy: { tone: 600 }
  truck: { tone: 750 }
steps:
  - { at: 1s, network: { jitter: 30ms } }
  - { at: 1.7s, press: cy }
  - { at: 2.04s, press: truck }
  - { at: 3.181s, release: cy }
  - { at: 3.183s, call: [ana, cy] }
  - { at: 3.412s, call: [ana, ben] }
