/**
 * Wraps a method or a getter of a class, or of a plain object, until the test ends. `bug` has the
 * object as `this`, and is given the real function, bound to it, before the arguments.
 */
export function plant(t, [owner, name], bug) {
  const target = owner.prototype ?? owner;
  const described = Object.getOwnPropertyDescriptor(target, name);
  const part = described.get ? "get" : "value";
  const real = described[part];
  t.is(typeof real, "function");
  function wrapped(...args) {
    return bug.call(this, real.bind(this), ...args);
  }
  Object.defineProperty(target, name, { ...described, [part]: wrapped });
  t.teardown(() => Object.defineProperty(target, name, described));
}
