/**
 * Warns where a sort, `min` or `max` takes for text what people would read as numbers or dates. The sample is
 * judged as a whole, so that the helper which the warning names reads the column, and not just one value.
 */
import type { UserFunction } from '../../model/scope.ts'
import type { Form } from '../../model/traits.ts'
import type { Watch } from '../../model/watch.ts'
import { fieldText } from '../../paths/field-text.ts'
import { isDecimal } from '../../values/decimal.ts'
import { wordsFor } from '../../values/kinds.ts'
import { ASCENDING, compareKeys, sortKeyOf } from '../../values/order.ts'
import { callText, conversionsOf, type Conversion } from '../../values/quantities/advice.ts'
import { valueHelpers } from '../../values/quantities/helpers.ts'
import { isMissingMark } from '../../values/quantities/missing.ts'

/** As many as the watch samples. */
const FULL_SAMPLE = 1000
/** Helpers are proposed by the first few texts. */
const MOST_PROPOSERS = 8
/** One that cannot read more than this share of the values is not what the column needs. */
const MOST_UNREAD = 0.2
/** With more than this share of words, a column is no column of numbers. */
const MOST_WORDS = 0.25

type Scalar = string | number
/** How often each value came. */
type Counts = Map<Scalar, number>

export class OrderWatch {
  readonly #watch: Watch
  readonly #form: Form | undefined
  /** Names a key that has no form, such as `.length`. */
  readonly #selection: string | undefined
  /** For each part of the key. */
  #parts: Counts[] = []
  #seen = 0

  constructor(watch: Watch, { traits }: UserFunction) {
    this.#watch = watch
    this.#form = traits.form
    const { selects } = traits
    if (selects?.every((step) => typeof step === 'string')) this.#selection = fieldText(selects) || '.'
    watch.sampleValues()
  }

  see(key: unknown): void {
    if (!this.#watch.sampling) return
    for (const [index, part] of (Array.isArray(key) ? key : [key]).entries()) {
      if (typeof part !== 'string' && typeof part !== 'number') continue
      const counts = (this.#parts[index] ??= new Map())
      counts.set(part, (counts.get(part) ?? 0) + 1)
    }
    if (++this.#seen === FULL_SAMPLE) this.judge()
  }

  /** For when the input ends before the sample is full. */
  judge(): void {
    const isList = this.#parts.length > 1
    this.#parts.splice(0).forEach((values, index) => {
      const form = this.#form?.kind === 'array' ? this.#form.items[index] : this.#form
      const field = form?.kind === 'field' ? fieldText(form.path) : (!isList && this.#selection) || '…'
      const { problem, texts, dropsText } = misjudgement(values, field, this.#seen >= FULL_SAMPLE) ?? {}
      if (!texts) return
      const isCertain = form?.kind === 'field' && texts.length === 1 && !dropsText
      this.#watch.warn({
        kind: 'order of text',
        message: `${problem}. ${dropsText ? 'To treat words as missing, write' : 'Write'} ${texts.join(' or ')}`,
        fix: isCertain ? { argument: { old: field, new: texts[0] } } : undefined,
      })
    })
  }
}

interface Misjudgement {
  readonly problem: string
  /** What to write in place of the field. There are two where the sample cannot tell. */
  readonly texts: readonly string[]
  /** Whether they give `null` for text that no helper reads. */
  readonly dropsText?: boolean
}

function misjudgement(counts: Counts, field: string, moreMayCome: boolean): Misjudgement | undefined {
  const isMark = (value: Scalar): boolean => typeof value === 'string' && isMissingMark(value)
  const all = [...counts.keys()]
  const mark = all.find((value) => value !== '' && isMark(value))
  const values = all.filter((value) => !isMark(value))
  const texts = values.filter((value): value is string => typeof value === 'string' && !isDecimal(value))
  const aboveNumbers = (text: Scalar): string => `${wordsFor(text)} is ordered as text, above every number`
  if (texts.length === 0)
    return mark !== undefined && values.length > 0
      ? { problem: aboveNumbers(mark), texts: [`num(${field})`] }
      : undefined

  const [best, second] = readingsOf(values, texts)
  const total = (list: readonly Scalar[]): number =>
    list.reduce<number>((sum, each) => sum + counts.get(each)!, 0)
  const isMostlyNumbers = total(texts) <= MOST_WORDS * total(values)
  // A stray date or "3d" among plain numbers and words does not show what the column holds.
  const fitsColumn = best && (best.unread.length === 0 || best.conversion.helper === 'num')
  if (isMostlyNumbers && !fitsColumn)
    return {
      problem: aboveNumbers(texts.reduce((a, b) => (a > b ? a : b))),
      texts: [`isNaN(${field}) ? null : num(${field})`],
      dropsText: true,
    }
  if (!best) return undefined
  const isDate = best.conversion.helper === 'date'
  const example = best.read.find(({ value }) => texts.includes(value as string))!.value
  // Times and sizes of one width do sort as text. Amounts, and dates that do not start with the year, do so by luck.
  const isLuck = isDate ? moreMayCome && !/^\d{4}/.test(String(example)) : best.conversion.helper === 'num'
  if (!isLuck && keepsOrder(best.read)) return undefined
  const isOpen = isDate && second?.conversion.helper === 'date' && second.read.length === best.read.length
  const words = patternOfUnread(best)
  const guard = words ? `${words}.test(${field}) ? null : ` : ''
  return {
    problem: `${wordsFor(example)} is ordered as text, not as ${isDate ? 'a date' : 'a number'}`,
    texts: (isOpen ? [best, second] : [best]).map(({ conversion }) => guard + callText(conversion, field)),
    dropsText: words !== undefined,
  }
}

/** One that tells the values which the helper would refuse from those that it reads. */
function patternOfUnread({ read, unread }: Reading): RegExp | undefined {
  if (unread.length === 0) return undefined
  return [/^\D*$/, /[a-z]/i].find(
    (pattern) =>
      unread.every((value) => pattern.test(String(value))) &&
      !read.some(({ value }) => pattern.test(String(value))),
  )
}

interface Reading {
  readonly conversion: Conversion
  readonly read: readonly { readonly value: Scalar; readonly size: number }[]
  readonly unread: readonly Scalar[]
}

/** Those that read most come first. */
function readingsOf(values: readonly Scalar[], texts: readonly string[]): Reading[] {
  const proposed = texts.slice(0, MOST_PROPOSERS).flatMap(conversionsOf)
  const conversions = new Map(proposed.map((conversion) => [callText(conversion, ''), conversion]))
  return [...conversions.values()]
    .flatMap((conversion) => readingOf(values, conversion) ?? [])
    .sort((a, b) => b.read.length - a.read.length)
}

function readingOf(values: readonly Scalar[], conversion: Conversion): Reading | undefined {
  const helper = valueHelpers({}, conversion.helper)
  const read: Reading['read'][number][] = []
  const unread: Scalar[] = []
  for (const value of values) {
    try {
      read.push({ value, size: Number(helper(value, conversion.second)) })
    } catch {
      if (unread.push(value) > MOST_UNREAD * values.length) return undefined
    }
  }
  return { conversion, read, unread }
}

function keepsOrder(read: Reading['read']): boolean {
  const keyed = read.map(({ value, size }) => ({ key: sortKeyOf(value), size }))
  keyed.sort((a, b) => compareKeys(a.key, b.key, ASCENDING))
  return keyed.every(({ size }, index) => index === 0 || keyed[index - 1].size <= size)
}
