# cy declines ana's grant, and both leave for a private call. dee must not wait for a talker.
version: 1
fleet:
  server: 10.0.0.1
  wifi: { ssid: Hut }
  users:
    ana: {}
    cy: {}
    dee: {}
  groups:
    site: { members: [ana, cy, dee], mode: off-network }
seed: 114340
duration: 4.226s
network: { delay: 20ms }
voices:
  ana: { tone: 300 }
  cy: { tone: 600 }
  dee: { tone: 750 }
steps:
  - { at: 1.7s, press: ana }
  - { at: 2.911s, press: cy }
  - { at: 3.076s, release: ana }
  - { at: 3.076s, call: [cy, ana] }
