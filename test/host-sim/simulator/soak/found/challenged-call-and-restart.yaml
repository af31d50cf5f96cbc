# ben's INVITE is challenged, and the server restarts while it rings. He must not go on calling.
version: 1
fleet:
  users:
    ana: { password: "2151d863933e84c5c235f6f68b4c2030", key: "fcee1bcb9a387137faec7d3d13904e27" }
    ben: { password: "5d9234572dbdbc8d8656c963ef88b53d", key: "46d2cf04d343b4cab7543741c5589170" }
  groups:
    yard: { members: [ben, ana] }
seed: 110069
duration: 13.269s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
steps:
  - { at: 1s, block: [ana, server] }
  - { at: 1.7s, call: [ben, ana] }
  - { at: 1.768s, nat: ben }
  - { at: 3.923s, restart: server }
  - { at: 6.7s, unblock: [ana, server] }
