/** How values and paths are spelled on the screen and in stages. */
import { parseJson } from '../../engine/formats/json/parse.ts'
import { stringifyJson } from '../../engine/formats/json/stringify.ts'
import type { Step } from '../../engine/model/path.ts'
import { isFields, keysOf, spellingOf } from '../../engine/values/layout.ts'
import type { Path } from '../model/path.ts'
import type { Sample } from '../model/protocol.ts'
import { plural } from '../model/wording.ts'
import { span, type Line, type Span } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'

/** A value, with the spelling that it had in the input if it is a number. */
export interface Found {
  readonly value: unknown
  readonly spelling?: string
}

const parsed = new WeakMap<Sample, unknown>()

export function valueOf(sample: Sample): unknown {
  if (!parsed.has(sample)) parsed.set(sample, parseJson(sample.json))
  return parsed.get(sample)
}

export function stepsOf(value: unknown): readonly Step[] {
  if (Array.isArray(value)) return [...value.keys()]
  return isFields(value) ? keysOf(value) : []
}

export function childOf(value: unknown, step: Step): Found | undefined {
  if (typeof value !== 'object' || value === null || !Object.hasOwn(value, step)) return undefined
  return { value: (value as Record<Step, unknown>)[step], spelling: spellingOf(value, step) }
}

export function findAt(value: unknown, path: readonly Step[]): Found | undefined {
  return path.reduce<Found | undefined>((found, step) => childOf(found?.value, step), { value })
}

/** All that the path finds in these values. */
export function valuesAt(values: readonly unknown[], path: Path): readonly unknown[] {
  return path.reduce<readonly unknown[]>(
    (holders, step) =>
      holders
        .flatMap((holder) =>
          (step === null ? stepsOf(holder) : [step]).flatMap((each) => childOf(holder, each) ?? []),
        )
        .map(({ value }) => value),
    values,
  )
}

export function isScalar(value: unknown): boolean {
  return typeof value !== 'object' || value === null
}

/** A string as it is, and anything else as JSON. */
export function plainTextOf(found: Found): string {
  return typeof found.value === 'string' ? found.value : jsonOf(found)
}

export function jsonOf({ value, spelling }: Found): string {
  return spelling ?? stringifyJson(value, {}) ?? 'null'
}

export function isIdentifier(key: string): boolean {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(key)
}

/** One step of a path as code. `null` stands for each element. */
export function stepText(step: Step | null): string {
  if (typeof step === 'string') return isIdentifier(step) ? `.${step}` : `[${JSON.stringify(step)}]`
  return `[${step ?? ''}]`
}

export function pathText(path: Path): string {
  const text = path.map(stepText).join('')
  return text.startsWith('.') ? text : `.${text}`
}

export function scalarSpan(found: Found, longest = 20_000): Span {
  const { value } = found
  if (typeof value === 'string') return span(JSON.stringify(value.slice(0, longest)), THEME.string)
  return span(jsonOf(found), value === null ? THEME.quiet : THEME.number)
}

/** A glimpse of any value. `unfinished` says that an array has more items than were read. */
export function summaryOf(found: Found, unfinished = false): Line {
  const { value } = found
  if (isFields(value))
    return [
      span(
        `{${keysOf(value)
          .slice(0, 40)
          .map((key) => key || '""')
          .join(', ')}}`,
        THEME.quiet,
      ),
    ]
  if (!Array.isArray(value)) return [scalarSpan(found, 400)]
  if (value.length > 8 || value.some((item) => typeof item === 'object' && item !== null))
    return [span(`[${plural(value.length, 'item')}${unfinished ? ' and more' : ''}]`, THEME.quiet)]
  const items = value.flatMap((_, index) => [
    span(', ', THEME.quiet),
    scalarSpan(childOf(value, index)!, 100),
  ])
  return [span('[', THEME.quiet), ...items.slice(1), span(']', THEME.quiet)]
}
