import { parseJson } from '../../engine/formats/json/parse.ts'
import type { Definition } from '../../engine/model/definition.ts'
import { NAME } from '../../engine/paths/dot-path.ts'
import { isDecimal, parseDecimal } from '../../engine/values/decimal.ts'
import type { FieldProfile } from '../model/protocol.ts'
import { tokensOf } from '../sheets/syntax.ts'
import { isIdentifier, pathText, stepText } from '../sheets/values.ts'
import { THEME } from '../terminal/style.ts'
import { chainAtEnd, elementsOf, patternAtEnd } from './chains.ts'
import {
  fieldSuggestions,
  methodSuggestions,
  nameSuggestions,
  valueSuggestion,
  valueSuggestions,
  type Suggestion,
} from './suggestions.ts'

export interface Vocabulary {
  /** What enters the stage. */
  readonly records: readonly unknown[]
  /** What is known of far more records than those. */
  readonly profiled: readonly FieldProfile[]
  /** The stage takes a list of fields, not code. */
  readonly takesFields: boolean
  readonly helpers: readonly Definition[]
  /** Offered at the start of the stage. */
  readonly verbs: readonly Definition[]
}

export interface Completion {
  /** How many characters before the cursor a suggestion replaces. */
  readonly replaces: number
  readonly suggestions: readonly Suggestion[]
  /** Nothing has been typed that calls for it, so it waits for Tab. */
  readonly unasked?: boolean
}

const WORD = new RegExp(`(?:${NAME})?$`, 'u')
const MEMBER = new RegExp(String.raw`(\??\.)(${NAME})?$`, 'u')
const QUOTED_MEMBER = /\.?\[["']([^"']*)$/
const COMPARISON = /(?:\s*(?:[=!]==?|[<>]=?)(?<!=>)\s*|(\.includes\())("[^"]*|'[^']*|[\w.-]*)$/
const OPEN_EQUALITY = /(?:[=!]==?|\.includes\()\s*(?:"[^"]*|'[^']*)?$/
// Far enough back for any chain, and short enough for patterns that try every start.
const LOOK_BACK = 600

/** What could follow `before`, the text left of the cursor. */
export function complete(before: string, vocabulary: Vocabulary): Completion | undefined {
  const text = before.slice(-LOOK_BACK)
  if (vocabulary.takesFields) return listedField(text, vocabulary)
  const quoted = comparedValue(text, vocabulary) ?? quotedMember(text, vocabulary)
  if (quoted || endsInString(text)) return quoted
  return MEMBER.test(text)
    ? (member(text, vocabulary) ?? dottedKey(text, vocabulary))
    : word(text, vocabulary)
}

/** Whether `text` ends where one particular value is wanted, which the first records may not have. */
export function awaitsValue(text: string): boolean {
  return OPEN_EQUALITY.test(text.slice(-LOOK_BACK))
}

function endsInString(text: string): boolean {
  const last = tokensOf(`${text} `).at(-1)
  return last?.style === THEME.string && !/\$\{[^}]*$/.test(last.text)
}

/** Those that start with `typed`, then those that contain it. */
function matching(
  suggestions: readonly Suggestion[],
  typed: string,
  replaces: number,
): Completion | undefined {
  const wanted = typed.toLowerCase()
  const rank = ({ label, kind }: Suggestion): number => {
    const at = label.replace(/^"/, '').toLowerCase().indexOf(wanted)
    if (label === typed) return 0
    if (at === 0) return 1
    return at > 0 && wanted.length > 1 && !['method', 'helper', 'verb'].includes(kind) ? 2 : -1
  }
  const kept = suggestions.filter((each) => rank(each) >= 0).sort((a, b) => rank(a) - rank(b))
  return kept.length > 0 ? { replaces, suggestions: kept } : undefined
}

function listedField(text: string, { records }: Vocabulary): Completion | undefined {
  const typed = /[^,=]*$/.exec(text)![0].trimStart()
  const listed = new Set(text.split(',').slice(0, -1))
  const fields = fieldSuggestions(records, (key) => key, true).filter(({ label }) => !listed.has(label))
  return matching(fields, typed, typed.length)
}

function comparedValue(text: string, { records, profiled }: Vocabulary): Completion | undefined {
  const match = COMPARISON.exec(text)
  if (!match) return undefined
  const [comparison, includes, typed] = match
  const isBound = /^\s*[<>]/.test(comparison) && !/^["']/.test(typed)
  const comparedIn = (holders: readonly unknown[]): readonly unknown[] => {
    const chain = chainAtEnd(text.slice(0, match.index), holders)
    if (!chain || chain.isEmpty) return []
    return includes ? elementsOf(chain.values) : chain.values
  }
  // Between two strings, `>` would compare the digits as text.
  const spelled = (value: unknown): unknown =>
    isBound && typeof value === 'string' ? (parseDecimal(value) ?? value) : value
  const offer = (values: readonly Suggestion[]): Completion | undefined => {
    const completion = matching(values, typed.replace(/^["']/, ''), typed.length)
    // Any number will do as a bound, and the list would cover its results.
    return completion && { ...completion, unasked: isBound && isDecimal(typed) }
  }
  const frequent = fieldReached(profiled, comparedIn)?.frequent ?? []
  return (
    offer(frequent.map(([json, share]) => valueSuggestion(spelled(parseJson(json)), share))) ??
    offer(valueSuggestions(comparedIn(records).map(spelled)))
  )
}

/** Gives `follow` a record for each field, which holds only a marker at that path, and sees which it comes to. */
function fieldReached(
  fields: readonly FieldProfile[],
  follow: (records: readonly unknown[]) => readonly unknown[],
): FieldProfile | undefined {
  const markers = fields.map(() => Symbol())
  const records = fields.map(({ path }, index) =>
    path.reduceRight<unknown>((inner, step) => (step === null ? [inner] : { [step]: inner }), markers[index]),
  )
  const reached = new Set(follow(records))
  return fields.find((_, index) => reached.has(markers[index]))
}

function quotedMember(text: string, { records }: Vocabulary): Completion | undefined {
  const match = QUOTED_MEMBER.exec(text)
  const chain = match && chainAtEnd(text.slice(0, match.index), records)
  if (!match || !chain || (chain.isEmpty && !match[0].startsWith('.'))) return undefined
  const fields = fieldSuggestions(chain.values, (key) => `[${JSON.stringify(key)}]`)
  return matching(fields, match[1], match[1].length + 2)
}

function member(text: string, { records }: Vocabulary): Completion | undefined {
  const match = MEMBER.exec(text)!
  const [whole, dot, typed = ''] = match
  const chain = chainAtEnd(text.slice(0, match.index), records)
  if (!chain) return undefined
  const spell = (key: string): string =>
    isIdentifier(key) ? dot + key : (chain.isEmpty || dot === '?.' ? dot : '') + stepText(key)
  const suggestions = [...fieldSuggestions(chain.values, spell), ...methodSuggestions(chain.values, dot)]
  return matching(suggestions, typed, whole.length)
}

/** What looks like a path, such as `.id.orig_h`, may be one key with dots in it. */
function dottedKey(text: string, { records }: Vocabulary): Completion | undefined {
  const [whole, typed] = /(?<![\w$)\]])\.(\w+\.[\w.]*)$/.exec(text) ?? []
  return whole
    ? matching(
        fieldSuggestions(records, (key) => pathText([key])),
        typed,
        whole.length,
      )
    : undefined
}

function word(text: string, { records, helpers, verbs }: Vocabulary): Completion | undefined {
  const typed = WORD.exec(text)![0]
  const before = text.slice(0, text.length - typed.length)
  if (/[\d)\]}"'`]$/.test(before)) return undefined
  const keyOf = (key: string): string => (isIdentifier(key) ? key : JSON.stringify(key))
  const holders = patternAtEnd(before, records)
  if (holders) {
    const keys = fieldSuggestions(holders, (key) => (isIdentifier(key) ? key : `${keyOf(key)}: `))
    return matching(keys, typed, typed.length)
  }
  const isKey = /\{\s*$|\{[^()[\]]*,\s*$/.test(before)
  const spell = (key: string): string => (isKey ? `${keyOf(key)}: ` : '') + pathText([key])
  const suggestions = [
    ...(before === '' ? nameSuggestions(verbs, 'verb', ' ') : []),
    ...(before.includes('=>') ? [] : fieldSuggestions(records, spell)),
    ...(isKey ? [] : nameSuggestions(helpers, 'helper')),
  ]
  const completion = matching(suggestions, typed, typed.length)
  // One letter is as likely to be a parameter's name.
  return completion && { ...completion, unasked: typed.length < 2 }
}
