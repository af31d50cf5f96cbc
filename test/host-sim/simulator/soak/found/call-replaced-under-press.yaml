# A press must get an answer when its call gives way to a new one with the same party.
version: 1
fleet:
  users:
    ben: {}
    dee: {}
  groups:
    ops: { members: [ben, dee] }
seed: 1900
duration: 5.954s
network: { delay: 20ms }
voices:
  ben: { tone: 450 }
  dee: { tone: 750 }
steps:
  - { at: 1s, network: { burst: 15 } }
  - { at: 1s, network: { delay: 40ms, jitter: 200ms, loss: 50%, duplicate: 20% } }
  - { at: 1.7s, call: [dee, ben] }
  - { at: 3.52s, press: dee }
  - { at: 4.17s, hangUp: dee }
  - { at: 5.075s, press: ben }
  - { at: 5.332s, call: [dee, ben] }
