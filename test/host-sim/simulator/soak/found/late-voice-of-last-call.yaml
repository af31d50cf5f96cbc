# Voice that is still on its way from one private call must not be played in the next.
version: 1
fleet:
  users:
    ana: {}
    ben: {}
    cy: {}
  groups:
    ops: { members: [ana, ben, cy] }
duration: 5s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
  cy: { tone: 600 }
steps:
  - { at: 2s, call: [ana, ben] }
  - { at: 2.5s, press: ana }
  - { at: 3.2s, network: { delay: 500ms } }
  - { at: 3.5s, network: { delay: 10ms }, call: [ben, cy] }
