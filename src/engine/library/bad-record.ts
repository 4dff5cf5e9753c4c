import { describeFault } from '../run/fault-text.ts'
import type { Producer } from './channel.ts'
import type { BadRecord, CommonOptions } from './types.ts'

/** A bad record, met where no `onBadRecord` was given. */
export class BadRecordError extends Error {
  override name = 'BadRecordError'
  readonly record: BadRecord

  constructor(record: BadRecord) {
    super(describeFault(record))
    this.record = record
  }
}

/** The engine expects its listeners never to throw, so what the caller's handler throws ends the work instead. */
export function guarded<Value>(
  handler: (value: Value) => void,
  producer: Pick<Producer<unknown>, 'fail' | 'signal'>,
): (value: Value) => void {
  return (value) => {
    try {
      if (!producer.signal.aborted) handler(value)
    } catch (error) {
      producer.fail(error)
    }
  }
}

/** Hands bad records to the caller. Without a handler the first is kept, to be thrown after the output before it. */
export class BadRecords {
  unhandled: BadRecord | undefined
  readonly report: (bad: BadRecord) => void

  constructor({ onBadRecord }: CommonOptions, producer: Pick<Producer<unknown>, 'fail' | 'signal'>) {
    this.report = guarded(onBadRecord ?? ((bad) => (this.unhandled ??= bad)), producer)
  }

  throwUnhandled(): void {
    if (this.unhandled) throw new BadRecordError(this.unhandled)
  }
}
