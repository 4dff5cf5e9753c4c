/** A seeded source of choices (xorshift32), so that every machine generates the same bytes. */
export function createRandom(seed) {
  let state = seed
  const fraction = () => {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    return (state >>> 0) / 2 ** 32
  }
  const below = (limit) => Math.floor(fraction() * limit)
  return { fraction, below, oneOf: (choices) => choices[below(choices.length)] }
}
