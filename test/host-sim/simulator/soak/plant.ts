/**
 * Wraps a method of a class until the test ends. `bug` has the object as `this`, and is given the
 * real method, bound to it, before the arguments.
 */
export function plant(t, [{ prototype }, name], bug) {
  const real = prototype[name];
  t.is(typeof real, "function");
  prototype[name] = function (...args) {
    return bug.call(this, real.bind(this), ...args);
  };
  t.teardown(() => {
    prototype[name] = real;
  });
}
