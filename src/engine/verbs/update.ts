import { Draft } from '../language/runtime/draft.ts'
import { shallowCopyOf } from '../language/runtime/edits.ts'
import { quickEdit } from '../language/runtime/quick-edit.ts'
import type { Segment, Step } from '../model/path.ts'
import type { UserFunction } from '../model/scope.ts'
import type { Traits } from '../model/traits.ts'
import type { Flow, VerbDefinition } from '../model/verb.ts'
import { parseListedPath } from '../paths/listed-path.ts'
import { placeFinder } from '../paths/places.ts'
import { soleName } from '../paths/selectors.ts'
import { namesIn, watchMatches } from '../paths/unmatched.ts'
import { UsageError } from '../system/errors.ts'
import { isOrdinaryKey } from './fields/field-list.ts'
import { textArgument } from './support/arguments.ts'
import { isThenable, oneValue } from './support/calls.ts'
import { under } from './support/places.ts'
import { editsKeys, isPure, readsWhole } from './support/traits.ts'

const WANTED = `a path and a function, as in: update '.rows[].qty' '. * 2'`
const ANY_PART = 'update may change any part of the record'

export const update: VerbDefinition = {
  name: 'update',
  description: 'Replaces each match of PATH with the result of F, whose dot is the match',
  details:
    'PATH is a path, JSONPath or a plain .a.b. A result of undefined leaves the match, and what is not there is ' +
    'not made.',
  examples: ["pxi update '.boats[].name' '.toUpperCase()' fleet.json"],
  parameters: ['fields', 'function'],
  usage: 'PATH F',
  memory: 'constant',
  yields: true,

  async prepare(args, { scope, watch }) {
    const text = textArgument('update', args[0], WANTED)
    const segments = parseListedPath(text)
    if (!segments) throw new UsageError(`update needs ${WANTED}, but ${JSON.stringify(text)} is no path`)
    const placesIn = placeFinder(segments)
    const noteMatch = watchMatches(watch, text, namesIn(segments))
    const { call, traits } = await scope.compile(args[1], 'result', 'other')
    if (!isPure(traits)) {
      const updateRecord = (record: unknown, flow: Flow): unknown => {
        const places = placesIn(record)
        noteMatch(record, places.length > 0)
        return places.length === 0 ? record : updated(draftOf(record), places.values(), call, flow)
      }
      return {
        traits: readsWhole(ANY_PART, [traits]),
        state: 'none',
        start: (next, flow) => ({ push: flow.each((record) => updateRecord(record, flow), next) }),
      }
    }

    // A pure function neither asks where its match lies nor gives a promise.
    const change = (match: unknown): unknown => {
      const result = call(shallowCopyOf(match))
      return result === undefined ? match : result
    }
    const quick = quickEdit(segments)
    const apply = (record: unknown): unknown => {
      const matches = quick?.matchesIn(record)
      const places = matches === undefined ? placesIn(record) : undefined
      const any = matches ?? places!.length > 0
      noteMatch(record, any)
      if (!any) return record
      if (places) return changedAt(draftOf(record), places, change)
      const copy = shallowCopyOf(record)
      quick!.edit(copy, change)
      return copy
    }
    return {
      traits: traitsOf(segments),
      state: 'none',
      apply,
      start: (next, flow) => ({ push: flow.each(apply, next) }),
    }
  },
}

/** A filter of JSONPath may look at the whole record. */
function traitsOf(segments: readonly Segment[]): Traits {
  const key = segments.length > 0 ? soleName(segments[0]) : undefined
  const hasFilter = segments.some(({ selectors }) => selectors.some(({ kind }) => kind === 'filter'))
  return key !== undefined && isOrdinaryKey(key) && !hasFilter ? editsKeys([key]) : readsWhole(ANY_PART)
}

function draftOf(record: unknown): Draft {
  return new Draft(shallowCopyOf(record), true)
}

function changedAt(draft: Draft, places: readonly Step[][], change: (match: unknown) => unknown): unknown {
  for (const steps of places) {
    const match = draft.get(steps)
    const result = change(match)
    if (!Object.is(result, match)) draft.set(steps, result)
  }
  return draft.root
}

/** The calls take turns, since a match may hold earlier ones. */
function updated(draft: Draft, places: Iterator<Step[]>, call: UserFunction['call'], flow: Flow): unknown {
  const place = { ...flow.place }
  for (let next = places.next(); !next.done; next = places.next()) {
    const steps = next.value
    const match = draft.get(steps)
    const replace = (result: unknown): void => {
      if (oneValue(result) !== undefined && !Object.is(result, match)) draft.set(steps, result)
    }
    // F may edit what it is given, which may be held elsewhere too.
    const result = under({ ...place, path: steps }, flow, () => call(shallowCopyOf(match)))
    if (isThenable(result))
      return Promise.resolve(result)
        .then(replace)
        .then(() => under(place, flow, () => updated(draft, places, call, flow)))
    replace(result)
  }
  return draft.root
}
