import { expect, test } from 'vitest'
import { ThreadsWorth } from '../../src/engine/tuned/threads/worth.ts'

/** How many megabytes have been read when the workers start, if each takes `msEach`. */
function startsAfter(input, msEach, options = {}) {
  const worth = new ThreadsWorth({ scans: [{ input: { name: 'a.csv', ...input } }], stages: [], options }, 24)
  for (let taken = 1; taken <= (input.size ?? 200); taken++)
    if (worth.holdsAfter(1, taken * msEach)) return taken
  return undefined
}

test.each([
  ['a small file', { size: 23 }, 100, {}, undefined],
  ['light work on a middling file', { size: 60 }, 2, {}, undefined],
  ['heavy work on it', { size: 60 }, 10, {}, 8],
  ['light work with --threads', { size: 60 }, 2, { threads: 2 }, 1],
  ['any work on a large file', { size: 96 }, 0, {}, 1],
  ['a packed file that will be large', { name: 'a.csv.gz', size: 24 }, 0, {}, 1],
  ['heavy work on a pipe', {}, 10, {}, 28],
  ['light work on a pipe', {}, 1, {}, 96],
])('when workers start: %s', (_, input, msEach, options, expected) => {
  expect(startsAfter(input, msEach, options)).toBe(expected)
})
