# ana measures the link during a stall, and ben then leaves, so nobody answers her next probes.
# Her timers must not stay stretched.
version: 1
fleet:
  users:
    ana: {}
    ben: {}
  groups:
    ops: { members: [ana, ben] }
    site: { members: [ana, ben], mode: off-network }
    yard: { members: [ana, ben] }
seed: 1391
duration: 14.55s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
steps:
  - { at: 1.7s, select: { ben: site } }
  - { at: 4.407s, stall: 1.2s }
  - { at: 4.597s, select: { ana: site } }
  - { at: 5.875s, select: { ben: yard } }
  - { at: 13.4s, press: ana }
