import fs from 'node:fs'
import path from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))
export const SAMPLE_DATA = path.join(ROOT, 'examples/data')

const FENCE = /^( *)(`{3,})([^`\n]*)\n([^]*?)^\1\2$/dgm

/** The fenced blocks of a page. `start` and `end` are the offsets of the body, which is given without indent. */
function blocksOf(text) {
  return [...text.matchAll(FENCE)].map((match) => {
    const [, indent, , info, body] = match
    const [start, end] = match.indices[4]
    return {
      language: info.trim().split(' ')[0],
      file: /\bfile=(\S+)/.exec(info)?.[1],
      body: body.replace(new RegExp(`^${indent}`, 'gm'), ''),
      indent,
      start,
      end,
    }
  })
}

/** The README and every page of the manual. */
export function manualPages() {
  const list = (folder) =>
    fs.existsSync(path.join(ROOT, folder))
      ? fs.readdirSync(path.join(ROOT, folder)).map((name) => path.join(folder, name))
      : []
  return [...list('.'), ...list('docs'), ...list('examples')]
    .filter((name) => name.endsWith('.md'))
    .map((name) => {
      const file = path.join(ROOT, name)
      const text = fs.readFileSync(file, 'utf8')
      return { name, file, text, blocks: blocksOf(text) }
    })
}

/** The page's text with other bodies in some of its blocks: `bodies` maps blocks, in order, to text. */
export function withBodies(page, bodies) {
  let text = ''
  let copied = 0
  for (const [block, body] of bodies) {
    text += page.text.slice(copied, block.start) + body.replace(/^(?=.)/gm, block.indent)
    copied = block.end
  }
  return text + page.text.slice(copied)
}
