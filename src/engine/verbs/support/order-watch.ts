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

type Scalar = string | number

export class OrderWatch {
  readonly #watch: Watch
  readonly #form: Form | undefined
  /** The different values of each part of the key. */
  #parts: Set<Scalar>[] = []
  #seen = 0

  constructor(watch: Watch, { traits }: UserFunction) {
    this.#watch = watch
    this.#form = traits.form
    watch.sampleValues()
  }

  see(key: unknown): void {
    if (!this.#watch.sampling) return
    for (const [index, part] of (Array.isArray(key) ? key : [key]).entries())
      if (typeof part === 'string' || typeof part === 'number') (this.#parts[index] ??= new Set()).add(part)
    if (++this.#seen === FULL_SAMPLE) this.judge()
  }

  /** For when the input ends before the sample is full. */
  judge(): void {
    this.#parts.splice(0).forEach((values, index) => {
      const form = this.#form?.kind === 'array' ? this.#form.items[index] : this.#form
      const field = form?.kind === 'field' ? fieldText(form.path) : '…'
      const { problem, conversions } = misjudgement([...values], this.#seen >= FULL_SAMPLE) ?? {}
      if (!conversions) return
      const calls = conversions.map((conversion) => callText(conversion, field))
      const isCertain = form?.kind === 'field' && calls.length === 1
      this.#watch.warn({
        kind: 'order of text',
        message: `${problem}. Write ${calls.join(' or ')}`,
        fix: isCertain ? { argument: { old: field, new: calls[0] } } : undefined,
      })
    })
  }
}

function misjudgement(
  all: readonly Scalar[],
  moreMayCome: boolean,
): { problem: string; conversions: Conversion[] } | undefined {
  const isMark = (value: Scalar): boolean => typeof value === 'string' && isMissingMark(value)
  const mark = all.find((value) => value !== '' && isMark(value))
  const values = all.filter((value) => !isMark(value))
  const texts = values.filter((value): value is string => typeof value === 'string' && !isDecimal(value))
  const markProblem = `${wordsFor(mark)} is ordered as text, above every number`
  if (texts.length === 0)
    return mark !== undefined && values.length > 0
      ? { problem: markProblem, conversions: [{ helper: 'num' }] }
      : undefined

  const [best, second] = readingsOf(values, texts)
  if (!best) return undefined
  const isDate = best.conversion.helper === 'date'
  const example = best.read.find(({ value }) => texts.includes(value as string))!.value
  // Times and sizes of one width do sort as text. Amounts, and dates that do not start with the year, do so by luck.
  const isLuck = isDate ? moreMayCome && !/^\d{4}/.test(String(example)) : best.conversion.helper === 'num'
  if (!isLuck && keepsOrder(best.read)) return undefined
  const isOpen = isDate && second?.conversion.helper === 'date' && second.read.length === best.read.length
  return {
    problem: `${wordsFor(example)} is ordered as text, not as ${isDate ? 'a date' : 'a number'}`,
    conversions: isOpen ? [best.conversion, second.conversion] : [best.conversion],
  }
}

interface Reading {
  readonly conversion: Conversion
  readonly read: readonly { readonly value: Scalar; readonly size: number }[]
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
  let unread = 0
  for (const value of values) {
    try {
      read.push({ value, size: Number(helper(value, conversion.second)) })
    } catch {
      if (++unread > MOST_UNREAD * values.length) return undefined
    }
  }
  return { conversion, read }
}

function keepsOrder(read: Reading['read']): boolean {
  const keyed = read.map(({ value, size }) => ({ key: sortKeyOf(value), size }))
  keyed.sort((a, b) => compareKeys(a.key, b.key, ASCENDING))
  return keyed.every(({ size }, index) => index === 0 || keyed[index - 1].size <= size)
}
