// The SDK's set-up keeps its drivers of these two to itself, and its bus refuses a second one at the
// same address. Its older I2C module has no such rule, and the two hand the pins to each other.
import SMBus from "pins/smbus";

const AW88298 = 0x36;
const ES7210 = 0x40;

/** SYSCTRL's two bytes as the SDK sets them, or with I2S off and both power-down bits on. */
export function setAmplifier(isOn: boolean): void {
  withChip(AW88298, (chip) => chip.writeBlock(0x04, 0x40, isOn ? 0x40 : 0x03));
}

/** Only the converter's clocks stop. Its bias stays up, so that no first word waits for it. */
export function setMicrophone(isOn: boolean): void {
  withChip(ES7210, (chip) => chip.writeByte(0x01, isOn ? 0x14 : 0x7f));
}

function withChip(address: number, write: (chip: SMBus) => void): void {
  const chip = new SMBus({ sda: 12, scl: 11, hz: 400000, address });
  try {
    write(chip);
  } finally {
    chip.close();
  }
}
