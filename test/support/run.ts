import { Recorder } from "../../host-sim/server/recorder.js";
import { Observation, Sounds } from "../../host-sim/simulator/library/observation.js";
import { resultOf } from "../../host-sim/simulator/library/result.js";
import { scenarioFrom } from "../../host-sim/simulator/scenario/read-scenario.js";
import { runScenario } from "../../host-sim/simulator/world/run-scenario.js";
import { rateOf } from "../../src/voice/rate.js";

/**
 * The library's `simulate`, with the world's insides too. `options` are those of `runScenario`, and
 * `folder`, where the scenario's clips are.
 */
export function run(file, options = {}) {
  return observe(scenarioFrom(file, options.folder), options);
}

/** Runs a scenario that has been read, and gives its record with all that could be observed. */
export function observe(scenario, options = {}) {
  const seen = new Observation(options.tap);
  const recorded = new Sounds();
  const recorder = new Recorder(
    (...sound) => recorded.write("", ...sound),
    rateOf(scenario.fleet.codec),
  );
  const inside = { world: undefined };
  const record = runScenario(scenario, {
    ...options,
    tap: seen.tap,
    observers: [seen, { recorded: recorder.add.bind(recorder) }, ...(options.observers ?? [])],
    prepare(world) {
      inside.world = world;
      options.prepare?.(world);
    },
  });
  recorder.flush();
  const result = resultOf(record, seen, scenario.fleet);
  const length = (Math.round(scenario.durationMs) * result.sampleRateHz) / 1000;
  return { ...result, ...inside, recorder: recorded.of("", length) };
}
