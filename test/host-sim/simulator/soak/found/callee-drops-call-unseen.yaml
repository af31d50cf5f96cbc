# A callee whose answer is slow to arrive must not drop the call and leave the caller in it.
version: 1
fleet:
  users:
    ana: {}
    cy: {}
  groups:
    ops: { members: [ana, cy] }
seed: 2260
duration: 16s
network: { delay: 2ms }
voices:
  ana: { tone: 300 }
  cy: { tone: 600 }
steps:
  - { at: 3.325s, press: ana }
  - { at: 3.326s, restart: server }
  - { at: 3.336s, release: ana }
  - { at: 4.182s, press: ana }
  - { at: 6.233s, block: [ana, server] }
  - { at: 6.717s, call: [cy, ana] }
  - { at: 7.4s, unblock: [ana, server] }
