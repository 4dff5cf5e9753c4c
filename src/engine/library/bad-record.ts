import { describeFault } from '../output/fault-text.ts'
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

export function badRecordHandler({ onBadRecord }: CommonOptions): (bad: BadRecord) => void {
  if (onBadRecord) return onBadRecord
  return (bad) => {
    throw new BadRecordError(bad)
  }
}
