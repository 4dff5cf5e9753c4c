/** The stage that sorts all records. Threads make its runs, and on the tuned path it holds records as their text. */
import type { Replay, TextHolder } from '../../model/sorting.ts'
import type { Traits } from '../../model/traits.ts'
import type { Flow, PreparedStage, Push } from '../../model/verb.ts'
import type { Direction, SortKey } from '../../values/order.ts'
import { yieldHeld } from '../support/places.ts'
import { addingEach, replayAll } from './replaying.ts'
import { Sorter, type TakenRuns } from './sorter.ts'

/** Makes the stage's `push`, which hands each record to `add` with its key. */
export type Keying = (add: (key: SortKey, record: unknown) => void, flow: Flow) => Push

export function fullSort(traits: Traits, direction: Direction, keying: Keying): PreparedStage {
  return {
    traits,
    state: 'mergeable',
    holdsText: true,
    start(next, flow) {
      const sorter = new Sorter(direction)
      const holder: TextHolder = {
        text: undefined,
        replay: undefined,
        useKernel: (kernel) => sorter.useKernel(kernel),
      }
      const { place } = flow
      return {
        push: keying(
          (key, record) =>
            holder.text ? sorter.addText(key, holder.text, place) : sorter.add(key, record, place),
          flow,
        ),
        holder,
        flush: () => sorter.throwIfFailed(),
        takePartial: (room) => sorter.takeRuns(room),
        merge: (runs, line, index) => sorter.addRuns(runs as TakenRuns, { file: place.file, line, index }),
        end: () =>
          holder.replay
            ? replaySorted(sorter, holder.replay(), flow)
            : yieldHeld(sorter.sorted(), next, flow),
        dispose: () => sorter.dispose(),
      }
    },
  }
}

function replaySorted(sorter: Sorter, replay: Replay, flow: Flow): Promise<void> {
  return replayAll(replay.merging(sorter.runs()) ?? addingEach(sorter.read(), replay), replay, flow)
}
