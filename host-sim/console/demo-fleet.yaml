# The fleet that `keyup live` opens when it is given none.
version: 1
codec: g722
voice: { level: auto, repair: auto }
users:
  ana: { priority: 10 }
  ben: { priority: 10, mayChooseOverriding: true }
  cy: { priority: 50, mayChooseOverriding: true }
  chief: { priority: 200 }
  rex: { priority: 10, radio: lmr }
groups:
  # An overridden talker goes on, and listeners hear that voice under the other.
  fire: { members: [ana, ben, cy, chief, rex], override: dual, hear: both }
  # An overridden talker loses the floor.
  patrol: { members: [ana, ben, cy, chief, rex], override: revoke }
  # No server: whoever talks arbitrates.
  tunnel: { members: [ana, ben, cy, chief], mode: off-network }
