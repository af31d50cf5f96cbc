# A party to a private call dials the discreet listener who is monitoring it, and both must end
# up in the new call.
version: 1
fleet:
  users:
    ana: {}
    ben: {}
    cy: { priority: 120 }
  groups:
    ops: { members: [ana, ben, cy] }
  privateCalls: { override: dual, overriddenAudioTo: [recorder, cy, ana] }
seed: 3010
duration: 4.965s
voices:
  ana: { tone: 300 }
  ben: { tone: 450 }
  cy: { tone: 600 }
steps:
  - { at: 1.7s, call: [ben, cy] }
  - { at: 2.4s, press: ben }
  - { at: 3.106s, press: cy }
  - { at: 3.815s, call: [cy, ana] }
