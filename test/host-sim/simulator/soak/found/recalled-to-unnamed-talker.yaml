# ana's Floor Taken brings ben back from a private call, and must also tell him who talks.
version: 1
fleet:
  server: 10.0.0.1
  wifi: { ssid: Hut }
  users:
    ana: {}
    ben: {}
    cy: {}
  groups:
    site: { members: [ana, ben, cy], mode: off-network }
seed: 110926
duration: 39.441s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
  cy: { tone: 600 }
steps:
  - { at: 32.514s, callType: { cy: emergency } }
  - { at: 33.228s, press: ana }
  - { at: 33.938s, call: [ben, cy] }
  - { at: 35.36s, press: cy }
  - { at: 36.789s, gesture: { ana: menu } }
  - { at: 36.919s, tap: { ana: down } }
  - { at: 37.049s, tap: { ana: down } }
  - { at: 37.179s, tap: { ana: menu } }
  - { at: 38.733s, callType: { cy: imminent-peril } }
