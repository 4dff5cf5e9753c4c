/**
 * The writer of an edit to JSON, YAML and the like. Each result is compared with the record that it came from, and
 * the format patches that record's text. The patched text counts only if it reads back as the result.
 */
import { CannotPatch, type DocumentEditing, type Printer } from '../../model/editing.ts'
import type { TextSink } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import type { Place } from '../../model/place.ts'
import type { Warning } from '../../model/watch.ts'
import { copyOf } from '../../values/copy.ts'
import { type Fields, isFields } from '../../values/layout.ts'
import { tooLargeForHeap } from '../documents/syntax.ts'
import { stringifyJson } from '../json/stringify.ts'
import { excerpt } from '../wording.ts'
import type { Codec } from './codec.ts'
import { isSame, matchKeys } from './compare.ts'
import { withLfLines } from './line-ends.ts'
import type { Originals } from './originals.ts'
import { plainData } from './plain-data.ts'
import { Rereading } from './rereading.ts'
import { Sequence } from './sequence.ts'

/** In characters: how much of the input is kept for results that do not say where they came from. */
const MOST_REMEMBERED = 2 ** 22
/** In bytes: what the record's copy, the result's and the new text take at the least. The parsers watch the rest. */
const COPIES_PER_CHARACTER = 8

interface Origin {
  readonly text: string
  readonly index: number
}

/** A record of the new text. Without a `value` that it is known to have, its text alone tells. */
interface Written {
  readonly text: string
  readonly value?: unknown
}

export class DocumentPatcher {
  readonly #editing: DocumentEditing
  readonly #codec: Codec
  readonly #originals: Originals
  readonly #sink: TextSink
  readonly #sequence: Sequence
  readonly #rereading = new Rereading<Written>()
  /** By a record's index: what is lost if no result takes over its text. */
  readonly #losses = new Map<number, string>()
  readonly #remembered: Origin[] = []
  #rememberedSize = 0
  #byValue: Map<string | undefined, Origin[]> | undefined
  /** Of the record that was read last, which is nearly always the one that a result comes from. */
  #latest:
    { readonly index: number; readonly value: unknown; readonly printer: Printer | undefined } | undefined
  #lastPatched = -1
  #results = 0
  #flaw: string | undefined

  constructor(editing: DocumentEditing, codec: Codec, originals: Originals, sink: TextSink) {
    this.#editing = editing
    this.#codec = codec
    this.#originals = originals
    this.#sink = sink
    this.#sequence = new Sequence(originals, editing, (text) => {
      this.#rereading.add(text)
      sink.write(text)
    })
    originals.watch = (value, text, index) => {
      const error = text.length > MOST_REMEMBERED && tooLargeForHeap(COPIES_PER_CHARACTER * text.length)
      if (error) throw error
      const printer = editing.printerOf?.(text, value)
      this.#latest = { index, printer, value: printer ? undefined : copyOf(value) }
      if ((this.#rememberedSize += text.length) < MOST_REMEMBERED) this.#remembered.push({ text, index })
    }
  }

  /** Why the text that was written must not be used. */
  get flaw(): string | undefined {
    const [lost] = this.#losses.values()
    return this.#flaw ?? (lost && `the result is no edit of the record, so it would lose ${lost}`)
  }

  write(result: unknown): void {
    const { line, index, text } = this.#sink.origin() as Place
    if (this.#editing.unit === 'file' && this.#results > 0)
      throw new Error("the file holds one record only; gather the results first, as in collect '{items: .}'")
    const origin = line > 0 && typeof text === 'string' ? { text, index } : this.#originByValue(result)
    const printed = origin && this.#printerFor(origin)?.(result)
    if (origin && printed !== undefined) {
      this.#add({ text: printed }, origin.index === this.#lastPatched ? undefined : origin.index)
      this.#lastPatched = origin.index
    } else this.#writeWithCare(plainData(result, limitsOf(this.#codec.options).maxDepth), origin)
    this.#results++
  }

  end(endsWithLineEnd: boolean): void {
    this.#sequence.end(endsWithLineEnd)
    if (this.#results > 0 && !this.#readsAsItsRecords())
      this.#flaw ??= 'its records would be read otherwise once they stand together'
  }

  #add(written: Written, index: number | undefined, original?: string): void {
    this.#rereading.expect(written)
    this.#sequence.add(written.text, index, original)
  }

  #readsAsItsRecords(): boolean {
    const reading = this.#rereading.read(this.#codec, this.#originals.skipLines)
    if (!reading) return true
    const { values, expected, isFaulty } = reading
    const isAsWritten = ({ text, value }: Written, index: number): boolean =>
      isSame(values[index], value) || isSame(values[index], this.#valueIn(text))
    return !isFaulty && values.length === expected.length && expected.every(isAsWritten)
  }

  #printerFor({ text, index }: Origin): Printer | undefined {
    return this.#latest?.index === index
      ? this.#latest.printer
      : this.#editing.printerOf?.(text, this.#valueIn(text))
  }

  #writeWithCare(after: unknown, origin: Origin | undefined): void {
    if (after === undefined) return
    if (!origin) return this.#writeAnew(after, -1, this.#originals.style().wouldLose)
    const { text, index } = origin
    const before = this.#latest?.index === index ? this.#latest.value : this.#valueIn(text)
    const isRepeat = index === this.#lastPatched
    const isUnchanged = isSame(before, after)
    if (!isUnchanged && !isEditOf(before, after, isRepeat)) return this.#writeOther(after, origin, isRepeat)
    const patched = isUnchanged ? text : this.#patch(origin, before, after)
    this.#add({ text: patched, value: after }, isRepeat ? undefined : index, text)
    this.#losses.delete(index)
    this.#lastPatched = index
  }

  /** For a result that is a part of its record, or something else altogether. */
  #writeOther(value: unknown, { text, index }: Origin, isRepeat: boolean): void {
    const { lineEnd } = this.#sequence
    const part = this.#editing
      .extract?.(`${text.replace(/\r\n?/g, '\n')}\n`, value)
      ?.replaceAll('\n', lineEnd)
    if (part !== undefined && isSame(this.#valueIn(part), value)) this.#add({ text: part, value }, undefined)
    else this.#writeAnew(value, index, isRepeat ? undefined : this.#codec.read(text).wouldLose)
  }

  #writeAnew(value: unknown, index: number, lost: string | undefined): void {
    this.#add({ text: this.#freshText(value), value }, undefined)
    if (lost) this.#losses.set(index, lost)
  }

  #freshText(value: unknown): string {
    const layout = { ...this.#originals.style().writerOptions, documentStart: false }
    return this.#codec.write(value, layout).replaceAll('\n', this.#sequence.lineEnd)
  }

  #patch({ text, index }: Origin, before: unknown, after: unknown): string {
    const editing = this.#editing
    const warnings = warningsOfNaN(before, after)
    const opensFile = index === 0 && this.#originals.opening.trim() === ''
    const warn = (warning: Warning): void => void warnings.push(warning)
    let reason = 'the edited text would not read back as the result'
    try {
      const patched = withLfLines(text, this.#sequence.lineEnd, (lines) =>
        editing.unit === 'value'
          ? editing.patch(lines, before, after, warn, opensFile)
          : editing.patch(`${lines}\n`, before, after, warn, opensFile).replace(/\n$/, ''),
      )
      if (this.#readsAs(patched, after)) {
        for (const warning of warnings) this.#sink.warn(warning)
        return patched
      }
    } catch (error) {
      if (!(error instanceof CannotPatch)) throw error
      reason = error.message
    }
    const { wouldLose } = this.#codec.read(text)
    if (!wouldLose) return this.#freshText(after)
    this.#flaw ??= `${reason}, and writing it anew would lose ${wouldLose}`
    return text
  }

  /** A format may change a value on its way, as INI makes text of a number. Its own writer shows how. */
  #readsAs(text: string, result: unknown): boolean {
    const found = this.#valueIn(text)
    const { imposesOrder } = this.#editing
    if (found === undefined) return false
    return (
      isSame(found, result, imposesOrder) ||
      isSame(found, this.#valueIn(this.#freshText(result)), imposesOrder)
    )
  }

  /** `undefined` unless the text is exactly one good record. */
  #valueIn(text: string): unknown {
    const quick = this.#editing.quickRead?.(text, this.#codec.options)
    if (quick !== undefined) return quick
    const { values, isFaulty } = this.#codec.read(text + this.#sequence.lineEnd)
    return values.length === 1 && !isFaulty ? values[0] : undefined
  }

  /** After `collect` and the like, a record that comes out as it went in still keeps its text. */
  #originByValue(result: unknown): Origin | undefined {
    if (this.#editing.unit === 'file') return this.#remembered[0]
    if (!this.#byValue) {
      this.#byValue = new Map()
      for (const origin of this.#remembered.toReversed()) {
        const signature = stringifyJson(this.#valueIn(origin.text))
        if (!this.#byValue.get(signature)?.push(origin)) this.#byValue.set(signature, [origin])
      }
    }
    return this.#byValue.get(stringifyJson(result))?.pop()
  }
}

/** Whether the result is the record with changes, and not something else. A second one must be a near copy. */
function isEditOf(before: unknown, after: unknown, isRepeat: boolean): boolean {
  if (!isFields(before) || !isFields(after))
    return !isRepeat && Array.isArray(before) === Array.isArray(after) && isFields(before) === isFields(after)
  const keys = Object.keys(after)
  if (isRepeat) return 2 * keys.filter((key) => isSame(before[key], after[key])).length > keys.length
  if (keys.length === 0 || Object.keys(before).length === 0 || keys.some((key) => Object.hasOwn(before, key)))
    return true
  return matchKeys(before as Fields, after).some(({ from }) => from !== undefined)
}

/** As `.replica += 1` leaves one, where the key is `replicas`. */
function warningsOfNaN(before: unknown, after: unknown): Warning[] {
  const key = keyOfNaN(after)
  if (key === undefined || keyOfNaN(before) !== undefined) return []
  const message = `the edit makes ${excerpt(key)} NaN, as arithmetic does with a missing key or with text. Check the names, or give a start with ?? 0`
  return [{ kind: 'editedToNaN', message }]
}

function keyOfNaN(holder: unknown): string | undefined {
  if (typeof holder !== 'object' || holder === null) return undefined
  for (const key in holder) {
    const value = (holder as Fields)[key]
    const found = Number.isNaN(value) ? key : keyOfNaN(value)
    if (found !== undefined) return found
  }
  return undefined
}
