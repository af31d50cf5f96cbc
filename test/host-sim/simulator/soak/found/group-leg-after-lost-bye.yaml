# ana's BYE to the group is lost. Her REGISTER, in a private call, must not keep that leg alive.
version: 1
fleet:
  users:
    ana: {}
    ben: {}
    cy: {}
  groups:
    ops: { members: [ana, ben, cy] }
    yard: { members: [ana, ben, cy] }
seed: 316121
duration: 19.35s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
  cy: { tone: 600 }
steps:
  - { at: 1.709s, cut: [ana] }
  - { at: 2.585s, select: { ana: yard } }
  - { at: 3.112s, call: [ana, ben] }
  - { at: 8.7s, restore: [ana] }
  - { at: 18.2s, press: cy }
