# ben's releases are lost, and he is granted. Once the path mends, he must give the floor back.
version: 1
fleet:
  users:
    ana: {}
    ben: {}
  groups:
    ops: { members: [ana, ben] }
seed: 132434
duration: 10.3s
network: { delay: 2ms }
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
steps:
  - { at: 1.758s, press: ana }
  - { at: 2.565s, press: ben }
  - { at: 3.601s, nat: ben }
  - { at: 5.938s, release: ben }
  - { at: 5.94s, release: ana }
  - { at: 6.343s, press: ben }
