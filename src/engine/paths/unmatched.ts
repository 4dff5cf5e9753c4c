/** The warning for a path that was to edit, and matched in no record. */
import type { Segment } from '../model/path.ts'
import type { Watch } from '../model/watch.ts'
import { isSlipOf } from '../values/nearest.ts'

/** How many values are searched for a key that may have been meant. */
const MOST_SEARCHED = 100_000

export function namesIn(segments: readonly Segment[]): string[] {
  return segments.flatMap(({ selectors }) =>
    selectors.flatMap((each) => (each.kind === 'name' ? each.name : [])),
  )
}

/** Gives a function that is to be told of each record, and whether the path matched in it. */
export function watchMatches(
  watch: Watch,
  text: string,
  names: readonly string[],
): (record: unknown, matched: boolean) => void {
  const keys = new Set<string>()
  let left = MOST_SEARCHED
  const cancel = watch.warnUnless(() => ({
    kind: `unmatched ${text}`,
    message: `${text} matched in no record, so it changed nothing. ${adviceOn(names, keys)}`,
  }))
  return (record, matched) => {
    if (matched) {
      left = 0
      return cancel()
    }
    for (const open = [record]; open.length > 0 && left > 0; left--) {
      const value = open.pop()
      if (typeof value !== 'object' || value === null) continue
      for (const [key, inner] of Object.entries(value)) {
        if (!Array.isArray(value)) keys.add(key)
        open.push(inner)
      }
    }
  }
}

function adviceOn(names: readonly string[], keys: ReadonlySet<string>): string {
  for (const name of names.filter((each) => !keys.has(each))) {
    const meant = [...keys].find((key) => isSlipOf(name, key))
    if (meant !== undefined) return `Write ${JSON.stringify(meant)} for ${JSON.stringify(name)}`
  }
  const deepest = names.findLast((name) => keys.has(name) && /^[A-Za-z_]\w*$/.test(name))
  return deepest === undefined
    ? 'The verb describe lists the fields that there are'
    : `To see where ${deepest} is, run the stages ..${deepest} '$path'`
}
