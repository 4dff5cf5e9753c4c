/** Looks at the records that enter one stage, for as long as a warning could come of it. */
import type { ExpectedField, Warning, Watch } from '../model/watch.ts'
import { MissingFields } from './missing-fields.ts'

/** Records are looked at closely only this far, so that a long run pays nothing. */
export const SAMPLE_SIZE = 1000

interface WatchHost {
  readonly isSilent: boolean
  readonly replacesInput: boolean
  warn(warning: Warning): void
  suspect(subject: string, warning: Warning): void
  clear(subject: string): void
  keepInput(reason: string): void
  /** Whether the records' fields are now looked for as they are read, and no longer as they enter this stage. */
  watchesInputFor(watch: StageWatch): boolean
  /** What the watch needs to see has changed. */
  changed(): void
}

export class StageWatch implements Watch {
  sampling = false
  /** Whether `enter` must be called with each record. */
  isOpen = false
  readonly replacesInput: boolean
  readonly missing: MissingFields

  readonly #host: WatchHost
  readonly #suspicions: (() => Warning)[] = []
  #samplesValues = false
  #standingSuspicions = 0
  #entered = 0

  constructor(host: WatchHost) {
    this.#host = host
    this.replacesInput = host.replacesInput
    this.missing = new MissingFields(() => host.changed())
  }

  sampleValues(): void {
    if (!this.#host.isSilent) this.#samplesValues = this.isOpen = true
  }

  expect(fields: readonly ExpectedField[]): void {
    if (this.#host.isSilent) return
    this.missing.expect(fields)
    this.isOpen ||= this.missing.any
  }

  expectIn(file: string, fields: readonly ExpectedField[]): ReturnType<Watch['expectIn']> {
    const missing = new MissingFields(() => {})
    missing.expect(fields)
    return {
      see: (record) => void (missing.any && missing.see(record)),
      end: () => {
        for (const [, warning] of missing.judge(undefined, file)) this.warn(warning)
      },
    }
  }

  warn(warning: Warning): void {
    this.#host.warn(warning)
  }

  warnUnless(warning: () => Warning): () => void {
    if (this.#host.isSilent) return () => {}
    const subject = String(this.#suspicions.push(warning) - 1)
    // What a worker sees clears nothing, so the stage stays on the main thread until then.
    this.isOpen = true
    this.#standingSuspicions++
    let isCleared = false
    return () => {
      if (isCleared) return
      isCleared = true
      this.#standingSuspicions--
      this.#host.clear(subject)
    }
  }

  keepInput(reason: string): void {
    this.#host.keepInput(reason)
  }

  enter(record: unknown): void {
    const { missing } = this
    const isInSample = this.#entered++ < SAMPLE_SIZE
    // After the sample, only a field that would be warned of is worth looking for.
    const seesFields = missing.any && (isInSample || missing.hasClue) && !this.#host.watchesInputFor(this)
    if (seesFields) missing.see(record)
    this.sampling = this.#samplesValues && isInSample
    this.isOpen = this.sampling || this.#standingSuspicions > 0 || (seesFields && missing.any)
    if (!this.isOpen) this.#host.changed()
  }

  /** `columns` are those that every record entering the stage has, if a header says so. */
  judgeFields(columns: readonly string[] | undefined): void {
    const { missing } = this
    const anyEntered = this.#entered > 0
    for (const field of missing.found) this.#host.clear(field)
    for (const [field, warning] of missing.judge(columns, undefined, anyEntered))
      this.#host.suspect(field, warning)
    if (anyEntered) this.#suspicions.forEach((warning, index) => this.#host.suspect(String(index), warning()))
  }
}
