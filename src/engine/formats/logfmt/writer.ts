import type { Writer, WriterSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import { visible } from '../../values/visible.ts'
import { type FlatRow, flatRows } from '../columns/flatten.ts'
import { jsonView } from '../json-view.ts'
import { paletteFor } from '../paint.ts'
import { uniqueNames } from '../unique-names.ts'
import { excerpt, kindOf } from '../wording.ts'

const NOT_IN_KEY = /[\s"=\0-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffd]/u

export function createLogfmtWriter({ options, sink, color }: WriterSetup): Writer {
  const palette = paletteFor(color)
  const rules = { keepsWhole: () => false, maxDepth: limitsOf(options).maxDepth }

  /** Other readers know no quotes around a key. A key that needs no change keeps its name. */
  function mendedKeys(names: readonly string[]): readonly string[] {
    const [sound, unsound] = [names.filter(isKey), names.filter((name) => !isKey(name))]
    const mended = unsound.map((name) => name.replace(new RegExp(NOT_IN_KEY, 'gu'), '_') || '_')
    const unique = uniqueNames([...sound, ...mended]).slice(sound.length)
    sink.warn({
      kind: 'logfmt-key',
      message: `logfmt cannot hold the key ${excerpt(unsound[0])}, so it is written as ${unique[0]}; rename it in a stage to choose another name`,
    })
    let next = 0
    return names.map((name) => (isKey(name) ? name : unique[next++]))
  }

  function lineOf({ names = [], cells }: FlatRow): string {
    const keys = names.every(isKey) ? names : mendedKeys(names)
    const pairs = cells.map(
      (cell, index) => `${palette.name(keys[index])}=${cell === null ? '' : word(cell)}`,
    )
    return `${pairs.join(' ')}\n`
  }

  return {
    write(record) {
      const rows = flatRows(record, rules, true)
      if (rows.some(({ names }) => !names))
        throw new Error(
          `logfmt needs an object, but this record is ${kindOf(jsonView(record))}; wrap it, as in '{value: .}'`,
        )
      sink.write(rows.map(lineOf).join(''))
    },
    settled: () => ({}),
  }
}

function isKey(name: string): boolean {
  return name !== '' && !NOT_IN_KEY.test(name)
}

function word(text: string): string {
  const isBare = /^(?!')[^\s"=]+$/.test(text) && text.isWellFormed() && visible(text) === text
  return isBare ? text : visible(JSON.stringify(text))
}
