/**
 * JSONPath (RFC 9535) to segments. json-p3 parses it, once the filters of yajs have been blanked out of the text.
 * Blanking keeps every index, so errors point at the right column, and the filters find their segments again.
 */
import type * as JsonP3 from 'json-p3'
import { ExpressionError } from '../model/expression-error.ts'
import type { KeyTest, Segment } from '../model/path.ts'
import { loadPackage } from '../system/installation.ts'
import { visible } from '../values/visible.ts'
import { QUOTED } from './dot-path.ts'
import { parseKeyTest } from './key-test.ts'
import { PathMistake } from './mistake.ts'
import { Translator } from './translator.ts'

const ANCESTOR_FILTER = String.raw`\.\.\[((?:${QUOTED}|[^\]"'])*)\](?=[\w*\x80-\uffff])`
const OWN_KEY_FILTER = String.raw`\{((?:${QUOTED}|[^}"'])*)\}`
// json-p3 refuses numbers like 0.5. It is shown 1.5, and the value is taken from the real text.
const LEADING_ZERO = String.raw`(?<=[\s=<>(,?&|])0(?=\.\d|[eE][-+]?\d)`
const TO_BLANK = [QUOTED, ANCESTOR_FILTER, OWN_KEY_FILTER, LEADING_ZERO].join('|')

/** By the start of json-p3's message. */
const ADVICE: readonly (readonly [string, string])[] = [
  ['empty bracketed segment', 'After $, every element is written [*].'],
  ["expected '.', '..'", 'Text that starts with $ is JSONPath. For JavaScript, leave out the $.'],
  [
    "unexpected filter selector token '='",
    "Compare with ==, or look for a pattern with search(@.name, 'pattern').",
  ],
  ['no such function', 'The functions are length, count, value, match and search.'],
]

interface KeyFilter {
  readonly kind: 'ancestors' | 'ownKeys'
  /** For `ancestors`, the index of the `..` that is left in the text. */
  readonly index: number
  readonly test: KeyTest
}

export function parseJsonPath(text: string): Segment[] {
  const library = loadPackage<typeof JsonP3>('json-p3')
  try {
    const filters: KeyFilter[] = []
    const query = library.compile(blankOut(text, filters))
    const segments = new Translator(library, text).segments(query)
    const starts = query.segments.map((segment) => segment.token.index)
    return filters.length === 0 ? segments : withKeyFilters(segments, starts, filters)
  } catch (error) {
    if (error instanceof PathMistake) throw badPath(text, error.index, error.message)
    if (error instanceof RangeError) throw badPath(text, 0, 'it is nested too deeply')
    if (!(error instanceof library.JSONPathError)) throw error
    const words = error.message.replace(/ \('.*':-?\d+\)$/s, '').replace('  ', ' ')
    const problem = words === "can't backup beyond start" ? 'it ends too soon' : words
    const advice = ADVICE.find(([start]) => problem.startsWith(start))?.[1]
    throw badPath(text, error.token.index < 0 ? text.length : error.token.index, problem, advice)
  }
}

function blankOut(text: string, filters: KeyFilter[]): string {
  const blank = (
    part: string,
    ancestors: string | undefined,
    ownKeys: string | undefined,
    index: number,
  ): string => {
    if (ancestors !== undefined) {
      filters.push({
        kind: 'ancestors',
        index: index + part.length - 2,
        test: parseKeyTest(ancestors, index + 3),
      })
      return '..'.padStart(part.length)
    }
    if (ownKeys === undefined) return part === '0' ? '1' : part
    filters.push({ kind: 'ownKeys', index, test: parseKeyTest(ownKeys, index + 1) })
    return ' '.repeat(part.length)
  }
  const blanked = text.replace(new RegExp(TO_BLANK, 'g'), blank)
  for (const { index } of filters) {
    const before = blanked.slice(0, index).replace(new RegExp(QUOTED, 'g'), '')
    if (before.split('[').length !== before.split(']').length)
      throw new PathMistake('a filter of keys cannot stand inside brackets', index)
  }
  return blanked.trimEnd()
}

function withKeyFilters(
  segments: readonly Segment[],
  starts: readonly number[],
  filters: readonly KeyFilter[],
): Segment[] {
  return segments.flatMap((segment, at) => {
    const ancestors = filters.find(({ kind, index }) => kind === 'ancestors' && index === starts[at])?.test
    const throughArrays = !segment.descendant && segment.selectors.every(({ kind }) => kind === 'name')
    const following = filters.filter(
      ({ kind, index }) => kind === 'ownKeys' && index > starts[at] && index < (starts[at + 1] ?? Infinity),
    )
    return [
      { ...segment, ancestors, throughArrays },
      ...following.map(({ test }) => ({ selectors: [], ownKeys: test, throughArrays: true })),
    ]
  })
}

function badPath(text: string, index: number, problem: string, advice?: string): ExpressionError {
  return new ExpressionError({ text }, index, `bad JSONPath: ${visible(problem)}`, advice)
}
