/** Yielding records at another time than when they arrived. */
import type { Held, Place } from '../../model/place.ts'
import type { Flow, Push } from '../../model/verb.ts'

export const RECORDS_BETWEEN_DRAINS = 1000

/** Runs `action` with `flow.place` changed, and changes it back. */
export function under<Result>(place: Partial<Place>, flow: Flow, action: () => Result): Result {
  const present = { ...flow.place }
  Object.assign(flow.place, place)
  try {
    return action()
  } finally {
    Object.assign(flow.place, present)
  }
}

/** The place of a value made from many records. */
export const NO_PLACE: Partial<Place> = { line: 0, index: 0, path: undefined, text: undefined }

export function yieldSummary(value: unknown, next: Push, flow: Flow): void {
  under(NO_PLACE, flow, () => next(value))
}

/** A `next` that gives a promise is waited for. */
export function yieldSummaries<Item>(
  items: Iterable<Item>,
  next: (item: Item) => unknown,
  flow: Flow,
): Promise<void> {
  return yieldAll(items, flow, (item) => {
    Object.assign(flow.place, NO_PLACE)
    return next(item)
  })
}

/** Yields each record under its own place. */
export function yieldHeld(records: Iterable<Held>, next: Push, flow: Flow): Promise<void> {
  return yieldAll(records, flow, ({ record, place }) => {
    Object.assign(flow.place, place)
    next(record)
  })
}

async function yieldAll<Item>(
  items: Iterable<Item>,
  flow: Flow,
  yieldOne: (item: Item) => unknown,
): Promise<void> {
  const present = { ...flow.place }
  let count = 0
  for (const item of items) {
    if (++count % RECORDS_BETWEEN_DRAINS === 0 || flow.overdue) await flow.drain()
    if (flow.stopped) break
    const unfinished = yieldOne(item)
    if (unfinished instanceof Promise) await unfinished
  }
  Object.assign(flow.place, present)
}
