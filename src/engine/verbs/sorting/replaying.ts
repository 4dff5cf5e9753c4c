/** Yields what a stage has held through the tuned path's `Replay`. */
import type { Held } from '../../model/place.ts'
import type { PlacedText, Replay } from '../../model/sorting.ts'
import type { Flow } from '../../model/verb.ts'

/** `addSome` adds entries while there is room, and gives whether any are left. */
export async function replayAll(addSome: () => boolean, replay: Replay, flow: Flow): Promise<void> {
  for (let hasMore = addSome(); !flow.stopped && (replay.advance() || hasMore); hasMore = addSome())
    await flow.drain()
}

export function addingEach(next: () => Held | PlacedText | undefined, replay: Replay): () => boolean {
  let entry = next()
  return () => {
    while (entry && ('record' in entry ? replay.addRecord(entry.record, entry.place) : replay.addText(entry)))
      entry = next()
    return entry !== undefined
  }
}
