# Every Floor Release of ana's is lost while she is queued. ben must not stay behind her.
version: 1
fleet:
  users:
    ana: {}
    ben: {}
    cy: {}
  groups:
    ops: { members: [ana, ben, cy] }
seed: 120559
duration: 10.225s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
  cy: { tone: 600 }
steps:
  - { at: 3.656s, press: cy }
  - { at: 3.663s, press: ana }
  - { at: 3.689s, nat: ana }
  - { at: 4.364s, release: ana }
  - { at: 5.075s, press: ben }
