import { manualPages } from './pages.js'

/** Each `ts` block of the manual that a `text` block follows, which is what it prints. */
export function libraryExamples() {
  return manualPages().flatMap(({ name, text, blocks }) =>
    blocks.flatMap((block, index) => {
      const next = blocks[index + 1]
      if (block.language !== 'ts' || block.file || next?.language !== 'text') return []
      const line = text.slice(0, block.start).split('\n').length
      return [{ title: `${name}:${line}`, source: block.body, output: next.body }]
    }),
  )
}
