# A press must get an answer when its call gives way to a new one with the same party.
version: 1
fleet:
  users:
    ben: {}
    dee: {}
  groups:
    ops: { members: [ben, dee] }
duration: 5s
voices:
  ben: { tone: 300 }
  dee: { tone: 450 }
steps:
  - { at: 2s, call: [dee, ben] }
  - { at: 3s, block: [server, ben], hangUp: dee }
  - { at: 3.1s, press: ben }
  # The new call is up between two repeats of the old one's BYE.
  - { at: 3.9s, unblock: [server, ben], call: [dee, ben] }
