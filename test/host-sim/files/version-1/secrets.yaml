version: 1
users:
  ana: { password: "ana's word", key: "000102030405060708090a0b0c0d0e0a" }
  ben: { password: "ben's word", key: "000102030405060708090a0b0c0d0e0b" }
  cy: { password: "cy's word", key: "000102030405060708090a0b0c0d0e0c" }
groups:
  field: { key: "000102030405060708090a0b0c0d0e0f" }
wifi: { password: "the hut's word" }
