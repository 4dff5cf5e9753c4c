/** The stage that sorts all records. Threads make its runs, and on the tuned path it holds records as their text. */
import type { Traits } from '../../model/traits.ts'
import type { Flow, PreparedStage, Push, Replay, TextHolder } from '../../model/verb.ts'
import type { Direction, SortKey } from '../../values/order.ts'
import { yieldHeld } from '../support/places.ts'
import { Sorter } from './sorter.ts'

/** Makes the stage's `push`, which hands each record to `add` with its key. */
export type Keying = (add: (key: SortKey, record: unknown) => void, flow: Flow) => Push

export function fullSort(traits: Traits, direction: Direction, keying: Keying): PreparedStage {
  return {
    traits,
    state: 'mergeable',
    holdsText: true,
    start(next, flow) {
      const sorter = new Sorter(direction)
      const holder: TextHolder = { text: undefined, replay: undefined }
      const { place } = flow
      return {
        push: keying(
          (key, record) =>
            holder.text ? sorter.addText(key, holder.text, place) : sorter.add(key, record, place),
          flow,
        ),
        holder,
        flush: () => sorter.throwIfFailed(),
        takePartial: () => sorter.takeRuns(),
        merge: (runs, lineOffset, indexOffset) =>
          sorter.addRuns(runs as Uint8Array[], place.file, lineOffset, indexOffset),
        end: () =>
          holder.replay ? replayAll(sorter, holder.replay(), flow) : yieldHeld(sorter.sorted(), next, flow),
        dispose: () => sorter.dispose(),
      }
    },
  }
}

async function replayAll(sorter: Sorter, replay: Replay, flow: Flow): Promise<void> {
  const next = sorter.read()
  let entry = next()
  // In a function of its own, which V8 optimises sooner than an async one.
  const addSome = (): void => {
    while (entry && ('record' in entry ? replay.addRecord(entry.record, entry.place) : replay.addText(entry)))
      entry = next()
  }
  for (addSome(); !flow.stopped && (replay.advance() || entry); addSome()) await flow.drain()
}
