# A talker on a full-duplex board is sent a stream that it may choose, and must not play it
# unasked.
version: 1
fleet:
  users:
    ana: { priority: 50 }
    dee: { mayChooseOverriding: true, audio: full-duplex }
  groups:
    ops: { members: [ana, dee], hear: overridden, override: dual }
seed: 91
duration: 4.5s
voices:
  ana: { tone: 300 }
  dee: { tone: 750 }
steps:
  - { at: 1.6s, press: dee }
  - { at: 2.818s, press: ana }
