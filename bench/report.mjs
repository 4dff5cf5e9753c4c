/** Results as Markdown. */
import fs from 'node:fs'
import os from 'node:os'

export const count = (number) => number.toLocaleString('en-US')
export const code = (text) => `\`${text.replaceAll('|', '\\|')}\``

const rounded = (number) => number.toFixed(number < 10 ? 2 : number < 100 ? 1 : 0)

/** A time of a result in seconds, or what happened instead. */
export function seconds(result, key = 'wall') {
  if (!result) return ''
  if (result.wrong) return 'wrong answer'
  if (result.failure) return 'failed'
  if (result.over) return `over ${Math.round(result.over)}`
  return result[key] === undefined ? '' : `${result.scaled ? '~' : ''}${rounded(result[key])}`
}

export const megabytes = (result) =>
  result?.megabytes === undefined ? '' : count(Math.round(result.megabytes))

/** How many times as fast `ours` is as `theirs`. A loss is bold. */
export function speedUp(ours, theirs) {
  if (!ours?.wall || !theirs?.wall) return ''
  const text = `${theirs.scaled ? '~' : ''}${rounded(theirs.wall / ours.wall)}×`
  return theirs.wall < ours.wall ? `**${text}**` : text
}

/** The first `textColumns` are aligned left, and the rest right. */
export function table(header, rows, textColumns = 1) {
  const widths = header.map((_, i) => Math.max(3, ...[header, ...rows].map((row) => row[i].length)))
  const pad = (cell, i) => (i < textColumns ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))
  const rule = widths.map((width, i) => '-'.repeat(width - 1) + (i < textColumns ? '-' : ':'))
  return [header, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n')
}

export function machine() {
  const processor = os.cpus()[0]?.model.trim() ?? os.arch()
  const memory = Math.round(os.totalmem() / 2 ** 30)
  return `${processor}, ${os.availableParallelism()} cores, ${memory} GB, ${os.type()}, Node ${process.versions.node}`
}

/** Replaces what stands between `<!-- NAME -->` and `<!-- /NAME -->` in a page. */
export function writeSection(file, name, text) {
  const page = fs.readFileSync(file, 'utf8')
  const section = new RegExp(`(?<=<!-- ${name} -->\n)[^]*(?=<!-- /${name} -->)`)
  if (!section.test(page)) throw new Error(`${file} has no markers for "${name}"`)
  fs.writeFileSync(
    file,
    page.replace(section, () => `\n${text}\n\n`),
  )
}
