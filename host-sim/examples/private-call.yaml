# Ana calls Ben aside. The group carries on without them, and they rejoin it when she hangs up.
version: 1
fleet:
  users:
    ana: { priority: 10 }
    ben: { priority: 10 }
    cy: { priority: 10 }
    dee: { priority: 10 }
  groups:
    yard: { members: [ana, ben, cy, dee] }
steps:
  - { at: 2s, call: [ana, ben] }
  - { at: 3s, press: ana, say: speech/copy.wav }
  - { at: 3s, press: cy, say: speech/reply.wav }
  - { at: 4.4s, expect: { talking: [ana, cy], hears: { ben: [ana], dee: [cy] } } }
  - { at: 5.2s, release: ana }
  - { at: 5.6s, release: cy }
  - { at: 6s, hangUp: ana }
  - { at: 7s, press: dee, say: speech/evacuate.wav }
  - { at: 8.2s, expect: { hears: { ana: [dee], ben: [dee], cy: [dee] } } }
  - { at: 9.5s, release: dee }
