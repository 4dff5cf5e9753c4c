/** Where a path matches, for those that change what is there. */
import type { Segment, Step } from '../model/path.ts'
import { Matcher } from './matcher.ts'

export type PlaceFinder = (value: unknown) => Step[][]

/** It gives each place once, in the order of the matches, except that a value comes after those inside it. */
export function placeFinder(segments: readonly Segment[]): PlaceFinder {
  const matcher = new Matcher(segments)
  const mayRepeat = segments.some(({ descendant, selectors }) => descendant || selectors.length > 1)
  return (value) => {
    const places: Step[][] = []
    matcher.search(value, matcher.start, [], { value }, (_, steps) => void places.push([...steps]))
    return mayRepeat ? innermostFirst(places) : places
  }
}

function innermostFirst(places: readonly Step[][]): Step[][] {
  const ordered: Step[][] = []
  const around: Step[][] = []
  const seen = new Set<string>()
  for (const place of places) {
    const name = JSON.stringify(place)
    if (seen.has(name)) continue
    seen.add(name)
    while (around.length > 0 && !around.at(-1)!.every((step, at) => step === place[at]))
      ordered.push(around.pop()!)
    around.push(place)
  }
  return ordered.concat(around.reverse())
}
