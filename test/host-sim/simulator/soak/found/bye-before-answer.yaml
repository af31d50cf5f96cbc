# ben's BYE overtakes his answer, so the server has a leg that never sends. ana must not wait on it.
version: 1
fleet:
  users:
    ana: {}
    ben: {}
  groups:
    yard: { members: [ana, ben] }
seed: 103265
duration: 12.145s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
steps:
  - { at: 1s, block: [ben, server] }
  - { at: 3.626s, call: [ana, ben] }
  - { at: 4.036s, hangUp: ben }
  - { at: 5.4s, unblock: [ben, server] }
