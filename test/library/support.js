export const bytes = (text) => Buffer.from(text)

/** Everything that an async iterable gives. `items` shows what came before a throw. */
export async function all(iterable, items = []) {
  for await (const item of iterable) items.push(item)
  return items
}

/** JSON Lines without end, which count how much was taken. */
export function endless() {
  const chunk = bytes('{"n":1}\n'.repeat(1000))
  const source = {
    bytesGiven: 0,
    closed: false,
    async *[Symbol.asyncIterator]() {
      try {
        for (;;) {
          source.bytesGiven += chunk.length
          yield chunk
        }
      } finally {
        source.closed = true
      }
    },
  }
  return source
}
