/** How long a command that has been told to stop waits for its files and its log. */
const PATIENCE_MS = 5000;

/** Runs `stop` at the first SIGINT or SIGTERM. If output stays blocked, the signal ends the process. */
export function onStopSignal(stop: () => unknown): void {
  const signals = ["SIGINT", "SIGTERM"] as const;
  const onSignal = (signal: NodeJS.Signals): void => {
    for (const each of signals) process.off(each, onSignal);
    setTimeout(() => process.kill(process.pid, signal), PATIENCE_MS).unref();
    stop();
  };
  for (const signal of signals) process.on(signal, onSignal);
}
