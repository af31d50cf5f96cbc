# An emergency outranks the chief, ends a private call, and outlasts a restart. A guest has none.
version: 1
fleet:
  users:
    ana: { priority: 10 }
    ben: { priority: 10 }
    cy: { priority: 10 }
    chief: { priority: 200 }
    guest: { mayDeclare: [], mayCall: false }
  groups:
    ops: { members: [ana, ben, cy, chief, guest] }
  privateCalls: { timeLimit: 5m }
steps:
  - { at: 2s, call: [ben, cy], press: chief }
  - { at: 3s, press: ana }
  - { at: 3.5s, expect: { talking: [chief], queued: [ana], hears: { ben: [] } } }
  # She is still holding the button, and it asks again at the new rank.
  - { at: 4s, callType: { ana: emergency } }
  - { at: 5s, expect: { talking: [ana], hears: { ben: [ana], cy: [ana] } } }
  - { at: 6s, release: [ana, chief] }
  - { at: 6.5s, restart: ana, press: chief }
  - { at: 8s, press: ana }
  - { at: 9s, expect: { talking: [ana] } }
  # The guest's gesture is refused.
  - { at: 10s, release: [ana, chief], gesture: { guest: emergency } }
  - { at: 12s, press: chief }
  - { at: 13s, press: guest }
  - { at: 14s, expect: { talking: [chief], queued: [guest] } }
