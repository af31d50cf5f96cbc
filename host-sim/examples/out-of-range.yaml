# No server. Two pairs walk out of range of each other, each pair gets a talker, and they meet again.
version: 1
fleet:
  users:
    ana: { priority: 10 }
    ben: { priority: 10 }
    guide: { priority: 60 }
    dee: { priority: 10 }
  groups:
    trail: { members: [ana, ben, guide, dee], mode: off-network }
network: { delay: 5ms, range: 300m }
steps:
  - { at: 0s, move: { ana: [0, 0], ben: [40, 0], guide: [200, 0], dee: [240, 0] } }
  - { at: 2s, press: guide, say: speech/evacuate.wav }
  - { at: 3.2s, expect: { hears: { ana: [guide], ben: [guide], dee: [guide] } } }
  - { at: 4.5s, release: guide }

  # Apart, each pair has a floor of its own.
  - { at: 5s, move: { guide: [900, 0], dee: [940, 0] } }
  - { at: 6s, press: ana }
  - { at: 6.5s, press: guide }
  - { at: 7.5s, expect: { talking: [ana, guide], hears: { ben: [ana], dee: [guide] } } }

  # Together again, the higher rank keeps the floor.
  - { at: 8s, move: { guide: [200, 0], dee: [240, 0] } }
  - { at: 9.5s, expect: { talking: [guide], hears: { ben: [guide], dee: [guide] } } }
  - { at: 10s, release: ana }
  - { at: 10s, release: guide }
