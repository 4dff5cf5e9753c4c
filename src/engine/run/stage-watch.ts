/** Looks at the records that enter one stage, for as long as a warning could come of it. */
import type { ExpectedField, Warning, Watch } from '../model/watch.ts'
import { MissingFields } from './missing-fields.ts'

/** Values are judged in this many records, so that a long run pays nothing. */
const SAMPLE_SIZE = 1000

interface WatchHost {
  readonly isSilent: boolean
  readonly replacesInput: boolean
  warn(warning: Warning): void
  keepInput(reason: string): void
}

export class StageWatch implements Watch {
  sampling = false
  /** Whether `enter` must be called with each record. */
  isOpen = false
  readonly replacesInput: boolean

  readonly #host: WatchHost
  readonly #missing = new MissingFields()
  #samplesValues = false
  #entered = 0

  constructor(host: WatchHost) {
    this.#host = host
    this.replacesInput = host.replacesInput
  }

  sampleValues(): void {
    if (!this.#host.isSilent) this.#samplesValues = this.isOpen = true
  }

  expect(fields: readonly ExpectedField[]): void {
    if (this.#host.isSilent) return
    this.#missing.expect(fields)
    this.isOpen ||= this.#missing.any
  }

  expectIn(file: string, records: readonly unknown[], fields: readonly ExpectedField[]): void {
    const missing = new MissingFields()
    missing.expect(fields)
    for (let index = 0; index < records.length && missing.any; index++) missing.see(records[index])
    const warning = missing.judge(undefined, file)
    if (warning) this.warn(warning)
  }

  warn(warning: Warning): void {
    this.#host.warn(warning)
  }

  keepInput(reason: string): void {
    this.#host.keepInput(reason)
  }

  enter(record: unknown): void {
    this.sampling = this.#samplesValues && this.#entered < SAMPLE_SIZE
    this.#entered++
    if (this.#missing.any) this.#missing.see(record)
    this.isOpen = this.sampling || this.#missing.any
  }

  /** `columns` are those that every record entering the stage has, if a header says so. */
  judgeFields(columns: readonly string[] | undefined): void {
    const warning = this.#missing.judge(columns)
    if (warning) this.warn(warning)
  }
}
