// A user module with one extension of each kind. Try it:
//   pxi --config examples/plugin --by paragraph --from fields unless '.Size > 10' .Name --to bullets FILE
// To keep it, copy this file to ~/.pxi/index.cjs.

/** @type {import('pxi').ChunkerPlugin} */
const paragraph = {
  name: 'paragraph',
  desc: 'Cuts at blank lines',
  func: () => (data, previousLines, noMoreData) => {
    const parts = data.split('\n\n')
    // The last part may go on in the next read, so it comes back as the start of `data`.
    const rest = noMoreData ? '' : parts.pop()
    const chunks = []
    const lines = []
    let lastLine = previousLines
    for (const part of parts) {
      if (part.trim() !== '') {
        chunks.push(part.trim())
        lines.push(lastLine + 1 + part.search(/[^\n]/))
      }
      lastLine += part.split('\n').length + 1
    }
    return { err: [], chunks, lines, lastLine, rest }
  },
}

/** @type {import('pxi').DeserializerPlugin} */
const fields = {
  name: 'fields',
  desc: 'Reads "Name: value" lines as an object',
  func: () => (chunks, lines) => {
    const err = []
    const jsons = []
    chunks.forEach((chunk, index) => {
      const pairs = chunk.split('\n').map((line) => /^([^:]+):\s*(.*)$/.exec(line)?.slice(1))
      if (pairs.includes(undefined)) err.push({ msg: 'expected "Name: value"', line: lines[index] })
      else jsons.push(Object.fromEntries(pairs))
    })
    return { err, jsons }
  },
}

/** @type {import('pxi').ApplierPlugin} */
const unless = {
  name: 'unless',
  desc: 'Drops the records for which F is truthy',
  func: (functions) => (jsons) => ({
    err: [],
    jsons: jsons.filter((json) => !functions.some((test) => test(json))),
  }),
}

/** @type {import('pxi').SerializerPlugin} */
const bullets = {
  name: 'bullets',
  desc: 'Writes a list; --bullet sets its mark',
  func:
    ({ bullet = '-' }) =>
    (jsons) => ({ err: [], str: jsons.map((json) => `${bullet} ${json}\n`).join('') }),
}

/** @type {import('pxi').UserModule} */
module.exports = {
  plugins: [{ chunkers: [paragraph], deserializers: [fields], appliers: [unless], serializers: [bullets] }],
  context: { shout: (text) => `${text.toUpperCase()}!` },
}
