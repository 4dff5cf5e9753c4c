import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import _ from 'lodash'
import TOML from 'smol-toml'
import ts from 'typescript'
import { describe, expect, test } from 'vitest'
import YAML from 'yaml'
import { deliver } from '../../src/engine/deliver/deliver.ts'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { resolveInputs } from '../../src/engine/io/inputs.ts'
import { read } from '../formats/harness.js'
import { folderWith } from '../support/command.js'
import {
  choices,
  Chooser,
  CLOSE,
  jsonDocument,
  OPEN,
  tomlDocument,
  unmarked,
  yamlDocument,
} from './documents.js'
import { keepLayout } from './support.js'

function parseJsonc(text) {
  const { config, error } = ts.parseConfigFileTextToJson('a.json', text)
  expect(error).toBeUndefined()
  return config
}

/** With a parser that is not ours. */
const FORMATS = [
  { format: 'yaml', make: yamlDocument, parse: (text) => YAML.parse(text) },
  { format: 'toml', make: tomlDocument, parse: (text) => JSON.parse(JSON.stringify(TOML.parse(text))) },
  { format: 'json', make: jsonDocument, parse: parseJsonc },
]

const SCALARS = [
  7,
  'new',
  "it's",
  'a: b # c',
  '',
  ' x',
  'two\nlines\n',
  'a\n\n b',
  '1.10',
  'no',
  true,
  '"""',
  '[a, b]',
  'é\u0007',
]
const VALUES = [...SCALARS, [], {}, ['p', 'q'], { p: { q: 'r\ns' }, t: [{ u: 1 }] }, [{ p: 1 }, { p: [2] }]]

function* placesIn(value, steps = []) {
  yield steps
  if (!_.isObject(value)) return
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value))
    yield* placesIn(value[key], [...steps, key])
}

const at = (record, steps) => (steps.length === 0 ? record : _.get(record, steps))

/** Each picks a place in `record`, and gives a function that makes the change there. */
const CHANGES = {
  set(choose, record) {
    const [steps, value] = [choose.from(...[...placesIn(record)].slice(1)), choose.from(...VALUES)]
    return (x) => (steps ? _.set(x, steps, _.cloneDeep(value)) : x)
  },
  insert(choose, record, values = VALUES) {
    const steps = choose.from(...[...placesIn(record)].filter((each) => _.isObject(at(record, each))))
    const [index, value, key] = [
      choose.below(_.size(at(record, steps)) + 1),
      choose.from(...values),
      choose.name('new'),
    ]
    return (x) => {
      const holder = at(x, steps)
      if (Array.isArray(holder)) holder.splice(index, 0, _.cloneDeep(value))
      else holder[key] = _.cloneDeep(value)
      return x
    }
  },
  remove(choose, record) {
    const steps = choose.from(...[...placesIn(record)].slice(1))
    return (x) => {
      const holder = steps && at(x, steps.slice(0, -1))
      if (Array.isArray(holder)) holder.splice(steps.at(-1), 1)
      else if (holder) delete holder[steps.at(-1)]
      return x
    }
  },
  move(choose, record) {
    const steps = choose.from(...[...placesIn(record)].filter((each) => _.isObject(at(record, each))))
    const count = choose.below(_.size(at(record, steps)) || 1)
    return (x) => {
      const holder = at(x, steps)
      if (Array.isArray(holder)) holder.push(...holder.splice(0, count))
      else
        for (const [key, value] of Object.entries(holder).slice(0, count)) {
          delete holder[key]
          holder[key] = value
        }
      return x
    }
  },
}

function isSubsequence(part, whole) {
  let from = 0
  return [...part].every((character) => (from = whole.indexOf(character, from) + 1) > 0)
}

describe.each(FORMATS)('a $format document', ({ format, make, parse }) => {
  const check = (predicate) =>
    fc.assert(fc.asyncProperty(choices, (numbers) => predicate(new Chooser(numbers))))

  async function edited(text, changes) {
    const expected = changes.reduce((record, change) => change(record), parse(text))
    const result = await keepLayout(`a.${format}`, text, changes)
    const context = `${text}\n=== ${JSON.stringify(expected)} ===\n${result.text}`
    expect(result.said, context).toEqual([])
    expect(parse(result.text), context).toEqual(expected)
    return { text: result.text, context }
  }

  test('reads as it does to another parser', () =>
    check((choose) => {
      const text = unmarked(make(choose))
      expect(read(format, text), text).toMatchObject({ values: [parse(text)], bad: [] })
    }))

  test('reads as the result after any changes, whatever its line ends', () =>
    check(async (choose) => {
      const kinds = choose.some(1, 4, () => choose.from(...Object.values(CHANGES)))
      const placing = new Chooser({ numbers: choose.some(16, 16, () => choose.below(1000)) })
      const text = unmarked(make(choose))
      let record = parse(text)
      const changes = kinds.map((kind) => _.tap(kind(placing, record), (change) => (record = change(record))))
      if (_.isEmpty(_.intersection(Object.keys(record), Object.keys(parse(text))))) return
      const lf = await edited(text, changes)
      const crlf = await keepLayout(`a.${format}`, text.replaceAll('\n', '\r\n'), changes, {}, 7)
      if (text.includes('\n')) expect(crlf.text).toBe(lf.text.replaceAll('\n', '\r\n'))
    }))

  test('keeps every byte outside a scalar that is replaced', () =>
    check(async (choose) => {
      const [which, value] = [choose.below(1000), choose.from(...SCALARS.filter((each) => !/\n/.test(each)))]
      const pieces = make(choose).split(new RegExp(`${OPEN}|${CLOSE}`, 'u'))
      const index = 1 + 2 * (which % ((pieces.length - 1) / 2))
      if (pieces.length === 1) return
      const [before, after] = [pieces.slice(0, index).join(''), pieces.slice(index + 1).join('')]
      const probed = parse(`${before}"here"${after}`)
      const steps = [...placesIn(probed)].find((each) => at(probed, each) === 'here')
      const { text, context } = await edited(pieces.join(''), [(x) => _.set(x, steps, value)])
      expect(text.startsWith(before) && text.endsWith(after), context).toBe(true)
    }))

  test('loses no comment to a move, and no word to an insertion', () =>
    check(async (choose) => {
      const placing = new Chooser({ numbers: choose.some(8, 8, () => choose.below(1000)) })
      const text = unmarked(make(choose))
      const commentsIn = (each) => (each.match(/\bc\d+/g) ?? []).sort()
      const moved = await edited(text, [CHANGES.move(placing, parse(text))])
      expect(commentsIn(moved.text), moved.context).toEqual(commentsIn(text))
      // Only tables can stand in a list of TOML's sections.
      const values = format === 'toml' ? [{ p: 1 }, { p: { q: [2] } }] : VALUES
      const inserted = await edited(text, [CHANGES.insert(placing, parse(text), values)])
      expect(isSubsequence(text.replace(/[\s[\]{}]/g, ''), inserted.text), inserted.context).toBe(true)
    }))

  test('gains no text from a removal', () =>
    check(async (choose) => {
      const placing = new Chooser({ numbers: [choose.below(1000)] })
      const text = unmarked(make(choose))
      const change = CHANGES.remove(placing, parse(text))
      const empties = (record) =>
        [...placesIn(record)].filter((each) => _.isObject(at(record, each)) && _.isEmpty(at(record, each)))
      // What is emptied must be written as `{}` or `[]`.
      if (_.differenceWith(empties(change(parse(text))), empties(parse(text)), _.isEqual).length > 0) return
      const removed = await edited(text, [change])
      expect(isSubsequence(removed.text.replace(/\s/g, ''), text), removed.context).toBe(true)
    }))

  test('--diff through patch gives what --in-place does', () =>
    fc.assert(
      fc.asyncProperty(choices, fc.constantFrom('\n', '\r\n'), async (numbers, lineEnd) => {
        const choose = new Chooser(numbers)
        const placing = new Chooser({ numbers: choose.some(8, 8, () => choose.below(1000)) })
        const text = unmarked(make(choose)).replaceAll('\n', lineEnd)
        const change = placing.from(...Object.values(CHANGES))(placing, parse(text))
        const folder = folderWith({ [`a b.${format}`]: text, patched: text })
        const inputs = [path.join(folder, `a b.${format}`)]
        const diff = []
        for (const options of [{ diff: true }, { inPlace: true }])
          await deliver({
            pipeline: { inputs, stages: [{ args: [change] }], options },
            registry: builtinRegistry(),
            inputs: resolveInputs(inputs, options),
            destination: { write: (bytes) => void diff.push(Buffer.from(bytes)) },
            listener: { fault() {}, note() {}, printError() {} },
          })
        if (diff.length > 0)
          execFileSync('patch', ['-s', '--binary', 'patched'], { cwd: folder, input: Buffer.concat(diff) })
        expect(fs.readFileSync(path.join(folder, 'patched'), 'utf8')).toBe(fs.readFileSync(inputs[0], 'utf8'))
      }),
      { numRuns: fc.readConfigureGlobal().numRuns / 10 },
    ))
})
