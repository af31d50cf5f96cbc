/** The sum of `length` products, from `aFrom` in `a` and from `bFrom` in `b`. */
export function dot(
  a: Float64Array,
  aFrom: number,
  b: Float64Array,
  bFrom: number,
  length: number,
): number {
  // Two sums, because each addition must wait for the one before it.
  let even = 0;
  let odd = 0;
  let i = length - 1;
  for (; i > 0; i -= 2) {
    even += (a[aFrom + i] as number) * (b[bFrom + i] as number);
    odd += (a[aFrom + i - 1] as number) * (b[bFrom + i - 1] as number);
  }
  return even + odd + (i === 0 ? (a[aFrom] as number) * (b[bFrom] as number) : 0);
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
