# ben's NAT changes address between the echoes of his two streams. Both must be mended soon.
version: 1
fleet:
  users:
    ana: {}
    ben: {}
  groups:
    ops: { members: [ana, ben] }
seed: 101970
duration: 14.55s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
steps:
  - { at: 1.7s, press: ana }
  - { at: 1.986s, freeze: { ana: 2s } }
  - { at: 5.051s, network: { jitter: 80ms, loss: 50%, duplicate: 5% } }
  - { at: 5.741s, release: ana }
  - { at: 6.571s, nat: ben }
  - { at: 6.7s, network: { jitter: 0ms, loss: 0%, duplicate: 0% } }
  - { at: 13.4s, press: ana }
