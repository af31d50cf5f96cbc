# A radio that is overridden and granted again must be cut off when its one press reaches the
# talk limit.
version: 1
fleet:
  users:
    ben: { priority: 120 }
    truck: { radio: lmr }
  groups:
    ops: { members: [ben, truck], talkLimit: 1.5s }
seed: 7574
duration: 5.686s
voices:
  ben: { tone: 450 }
  truck: { tone: 750 }
steps:
  - { at: 1.7s, press: truck }
  - { at: 3.111s, press: ben }
  - { at: 3.819s, release: ben }
  - { at: 4.536s, press: ben }
