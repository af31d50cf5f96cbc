/** The sum of `length` products, from `aFrom` in `a` and from `bFrom` in `b`. */
export function dot(
  a: Float64Array,
  aFrom: number,
  b: Float64Array,
  bFrom: number,
  length: number,
): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += (a[aFrom + i] as number) * (b[bFrom + i] as number);
  return sum;
}

export function energyOf(samples: Float64Array, from = 0, length = samples.length): number {
  return dot(samples, from, samples, from, length);
}

/** What is left of `target` when the best weighted sum of `pieces` is taken from it. */
export function residualOf(target: Float64Array, pieces: readonly Float64Array[]): Float64Array {
  const basis: Float64Array[] = [];
  const withoutBasis = (piece: Float64Array): Float64Array => {
    const rest = piece.slice();
    for (const axis of basis) {
      const weight = dot(rest, 0, axis, 0, rest.length) / energyOf(axis);
      for (let i = 0; i < rest.length; i++) {
        rest[i] = (rest[i] as number) - weight * (axis[i] as number);
      }
    }
    return rest;
  };
  for (const piece of pieces) {
    const axis = withoutBasis(piece);
    if (energyOf(axis) > 1) basis.push(axis);
  }
  return withoutBasis(target);
}
