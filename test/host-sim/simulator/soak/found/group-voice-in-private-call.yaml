# A group call and a private call that are set up together must not share ports, or the group is
# heard in the private call.
version: 1
fleet:
  users:
    ana: {}
    ben: {}
    cy: {}
    dee: {}
  groups:
    ops: { members: [ana, ben, cy, dee] }
duration: 5s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
  cy: { tone: 600 }
  dee: { tone: 750 }
steps:
  - { at: 2s, call: [ana, ben] }
  - { at: 2.5s, press: dee }
  - { at: 3s, hangUp: ana }
  # The first INVITE to ben is lost, so he is back in the group before he is rung.
  - { at: 3005ms, call: [cy, ben] }
  - { at: 3012ms, block: [server, ben] }
  - { at: 3020ms, unblock: [server, ben] }
  # The server does not hear him leave the group.
  - { at: 3080ms, block: [ben, server] }
  - { at: 4.5s, unblock: [ben, server] }
