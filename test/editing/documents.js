// Documents full of comments and odd layout, made from a list of numbers, which fast-check can shrink.
// Each scalar stands between OPEN and CLOSE, in the order of the text, until `unmarked` takes them out.
import fc from 'fast-check'

export const OPEN = '\u{e000}'
export const CLOSE = '\u{e001}'
export const unmarked = (text) => text.replace(/[\u{e000}\u{e001}]/gu, '')

export const choices = fc
  .array(fc.nat(999), { minLength: 60, maxLength: 300, size: 'max' })
  .map((numbers) => ({
    numbers,
    toString: () => JSON.stringify(numbers),
  }))

export class Chooser {
  #numbers
  #at = 0
  #names = 0

  constructor({ numbers }) {
    this.#numbers = numbers
  }

  below(count) {
    return (this.#numbers[this.#at++] ?? 0) % count
  }

  from(...options) {
    return options[this.below(options.length)]
  }

  some(least, most, make) {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index))
  }

  /** No two are the same, so that each can be told from the others wherever it ends up. */
  name(letter) {
    return letter + ++this.#names
  }

  number() {
    return String(100 + ++this.#names)
  }
}

const marked = (text) => OPEN + text + CLOSE

function brackets(
  choose,
  [open, close],
  entries,
  { comment, indent, spansLines = true, trailingComma = true },
) {
  const isSpread = spansLines && choose.below(2) === 1
  const gap = () => {
    if (!isSpread) return choose.from('', ' ', '  ')
    const line = () => `${comment} ${choose.name('c')}, x\n${indent}`
    return choose.from(
      `\n${indent}`,
      ' ',
      ` ${line()}`,
      `\n${indent}${line()}`,
      `\n\n${indent}${line()}\n${indent}`,
    )
  }
  const last = entries.length > 0 && trailingComma ? choose.from('', ',') : ''
  return open + entries.map((entry) => gap() + entry).join(choose.from(',', ',', ' ,')) + last + gap() + close
}

export function jsonDocument(choose) {
  const value = (depth, kind = choose.below(depth > 2 ? 2 : 4)) => {
    if (kind === 0) return marked(choose.number() + choose.from('', '.50', 'e0'))
    if (kind === 1) return marked(`"${choose.name('s')}${choose.from('', '\\u00e9', ' // ,', '\\"]')}"`)
    const style = { comment: '//', indent: choose.from('  ', '\t').repeat(depth + 1) }
    const entry = () =>
      (kind === 2 ? '' : `"${choose.name('k')}"${choose.from(': ', ':', ' /* , */ : ')}`) + value(depth + 1)
    return brackets(choose, kind === 2 ? '[]' : '{}', choose.some(Number(depth === 0), 4, entry), style)
  }
  return `${choose.from('', '// top\n')}${value(0, 3)}${choose.from('\n', ' // end\n', '')}`
}

export function yamlDocument(choose) {
  const comment = () => choose.from('', '', ` # ${choose.name('c')}`, `   #${choose.name('c')}: x`)
  const above = (indent) =>
    choose.from('', '', '\n', `${indent}# ${choose.name('c')}\n`, `\n# ${choose.name('c')}\n\n`)
  const key = () => choose.from('_', '_', '"_"', "'_' ").replace('_', choose.name('k'))
  const scalar = () =>
    marked(
      choose.from(
        choose.number(),
        choose.name('s'),
        `"${choose.name('s')} # \\t"`,
        `'${choose.name('s')}'', ]'`,
        `${choose.name('s')} b`,
      ),
    )
  const flow = (indent, depth) => {
    const isList = choose.below(2) === 0
    const entry = () =>
      (isList ? '' : `${key()}: `) + (depth < 3 && choose.below(4) === 3 ? flow(indent, depth + 1) : scalar())
    return brackets(choose, isList ? '[]' : '{}', choose.some(0, 3, entry), {
      comment: '#',
      indent: `${indent}  `,
    })
  }
  const afterMark = (indent, depth, isItem) => {
    const kind = choose.below(depth > 2 ? 5 : 9)
    const inner = indent + choose.from('  ', '    ', ' ')
    if (kind < 2) return `${choose.from(' ', '  ')}${scalar()}${comment()}\n`
    if (kind === 2) return ` ${flow(indent, depth)}${comment()}\n`
    if (kind === 3) return ` ${marked(`${choose.name('s')}\n${inner}more words`)}\n`
    if (kind === 4)
      return ` ${marked(`${choose.from('|', '>', '|-', '>-')}\n${inner}${choose.name('s')}\n\n${inner}# text`)}\n`
    const isList = kind < 7
    if (isItem && choose.below(3) > 0) return ` ${block(`${indent}  `, depth + 1, isList, true).trimStart()}`
    return `${comment()}\n${block(isList && !isItem ? choose.from(inner, indent) : inner, depth + 1, isList)}`
  }
  const block = (indent, depth, isList, isCompact = false) =>
    choose
      .some(1, 4, (index) => {
        const lead = isCompact && index === 0 ? '' : above(indent)
        return `${lead}${indent}${isList ? '-' : `${key()}:`}${afterMark(indent, depth, isList)}`
      })
      .join('')
  return (
    choose.from('', '# top\n', '%YAML 1.2\n---\n', '--- # mark\n') +
    block('', 0, false) +
    choose.from('', '...\n', '# end\n')
  )
}

export function tomlDocument(choose) {
  const comment = () => choose.from('', '', ` # ${choose.name('c')}`)
  const above = () => choose.from('', '', '\n', `# ${choose.name('c')}\n`, `\n# ${choose.name('c')}\n\n`)
  const key = () => choose.from('_', '_', '"_"').replace('_', choose.name('k'))
  const equals = () => choose.from(' = ', '=', '   = ')
  const value = (depth) => {
    const kind = choose.below(depth > 1 ? 3 : 5)
    const word = choose.name('s')
    if (kind < 3)
      return marked(
        choose.from(choose.number(), `"${word} # \\t"`, `'${word}, ]'`, `"""\n${word}\n# text"""`),
      )
    const entries = choose.some(0, 3, () => (kind === 3 ? '' : key() + equals()) + value(depth + 1))
    return brackets(choose, kind === 3 ? '[]' : '{}', entries, {
      comment: '#',
      indent: '  ',
      spansLines: kind === 3,
      trailingComma: kind === 3,
    })
  }
  const pairs = (least) => {
    const [indent, dotted] = [choose.from('', '  '), `${key()}.`]
    const line = () =>
      `${above()}${indent}${choose.from('', '', dotted)}${key()}${equals()}${value(0)}${comment()}\n`
    return choose.some(least, 3, line).join('')
  }
  // Sections that are put off come after those of other tables.
  const putOff = []
  const sections = (parent, depth, isInItem) =>
    choose
      .some(0, 2 - depth, () => {
        const name = parent + key()
        const kind = choose.below(4)
        const heading = kind === 3 ? `[[${name}]]` : choose.from(`[${name}]`, `[ ${name} ]`)
        const one = () =>
          `${above()}${heading}${comment()}\n${pairs(kind === 3 ? 1 : 0)}${sections(`${name}.`, depth + 1, isInItem || kind === 3)}`
        if (kind === 1 && !isInItem) return void putOff.push(one())
        return kind === 2
          ? sections(`${name}.`, depth + 1, isInItem)
          : kind === 3
            ? choose.some(1, 3, one).join('')
            : one()
      })
      .join('')
  return (
    choose.from('', '# top\n') +
    pairs(choose.below(2)) +
    sections('', 0, false) +
    putOff.join('') +
    `[last]\nk = ${marked('1')}\n`
  )
}
