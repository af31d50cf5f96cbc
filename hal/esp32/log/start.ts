// The first of the SDK's set-ups, so that a failure in any of the others is logged.
const startLog: () => void = native("xs_keyup_log_start");

export default function setUp(done: () => void): void {
  startLog();
  done();
}
