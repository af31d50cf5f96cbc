# cy's grant is waiting out T3 when ben's emergency takes the floor back. cy must keep her turn.
version: 1
fleet:
  users:
    ben: { board: m5atom_s3r_echo_base }
    cy: {}
  groups:
    ops: { members: [ben, cy], talkLimit: 1s }
  timers: { T3: 100ms }
seed: 313854
duration: 19.119s
voices:
  ben: { tone: 450 }
  cy: { tone: 600 }
steps:
  - { at: 16.789s, press: ben }
  - { at: 17.948s, press: cy }
  - { at: 17.965s, callType: { ben: emergency } }
