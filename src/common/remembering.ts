const MAX_REMEMBERED = 2000;

/** For a pure function that is asked the same many times in a row, as each step of a sale does. */
export function remembering<Input, Output>(
  compute: (input: Input) => Output,
): (input: Input) => Output {
  const known = new Map<Input, Output>();
  return (input) => {
    if (known.size >= MAX_REMEMBERED) known.clear();
    return known.get(input) ?? known.set(input, compute(input)).get(input)!;
  };
}
