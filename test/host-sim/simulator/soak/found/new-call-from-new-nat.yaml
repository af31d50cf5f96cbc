# A handset whose first request through a new NAT starts a call must still be reached by the next.
version: 1
fleet:
  users:
    ana: {}
    ben: {}
  groups:
    ops: { members: [ana, ben] }
duration: 10s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
steps:
  - { at: 1.7s, call: [ana, ben] }
  - { at: 2.4s, nat: ana }
  # The server's BYE goes to the old address, and it forgets the call that ana then ends.
  - { at: 2.5s, hangUp: ben }
  - { at: 2.6s, hangUp: ana }
  - { at: 9s, call: [ben, ana] }
