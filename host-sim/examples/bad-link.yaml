# Speech over a poor network, then a server restart. Play ben.wav to hear what concealment leaves.
version: 1
fleet:
  users:
    ana: { priority: 10 }
    ben: { priority: 10 }
  groups:
    site: { members: [ana, ben] }
network: { delay: 20ms, jitter: 40ms, loss: 5%, burst: 2 }
steps:
  - { at: 3s, press: ana, say: speech/report.wav }
  - { at: 7s, expect: { talking: [ana], hears: { ben: [ana] } } }
  - { at: 10.8s, release: ana }

  # The handsets notice, and come back by themselves.
  - { at: 12s, restart: server }
  - { at: 25s, press: ben, say: speech/reply.wav }
  - { at: 26.6s, expect: { talking: [ben], hears: { ana: [ben] } } }
  - { at: 27.8s, release: ben }
