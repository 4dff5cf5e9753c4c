import type { Path } from '../model/path.ts'
import type { PreparedStage } from '../model/verb.ts'
import { readsWhole } from './support/traits.ts'

/** A path stage that does not run inside the reader. Each match is a record, with its steps as `$path`. */
export function preparePath(path: Path): PreparedStage {
  return {
    traits: readsWhole(`the path ${path.text} is matched in memory`),
    state: 'none',
    start: (next, flow) => ({
      push(record) {
        const { place } = flow
        const outerPath = place.path
        try {
          path.match(record, (match, steps) => {
            // A later stage may keep the steps, and the matcher goes on changing them.
            place.path = [...steps]
            if (match !== undefined) next(match)
            return !flow.stopped
          })
        } catch (thrown) {
          flow.reject(thrown)
        }
        place.path = outerPath
      },
    }),
  }
}
