/** Rules rows out for a filter by their bytes, before any string is made. See kernel/search.ts. */
import type { Needle } from '../../model/traits.ts'
import { LOWER_CASE_BIT } from '../../system/ascii.ts'
import { generate } from '../../system/generate.ts'
import { LONGEST_NEEDLE, MOST_NEEDLES, NEEDLES_AREA } from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import type { CellMap } from './cell-map.ts'

/** What is spelled the same in every format. For a search that ignores case, only ASCII. */
const PLAIN = /[ !#-[\]-\ud7ff\ue000-\uffff]+/g
const PLAIN_ASCII = /[ !#-[\]-~]+/g

/** Gives a function that is true only for rows that a filter with these needles would drop. */
export function rulingOut(
  needles: readonly Needle[],
  cells: CellMap,
  { calls, bytes, arena }: Kernel,
): ((row: number) => boolean) | undefined {
  const tests = needles.slice(0, MOST_NEEDLES).flatMap((needle, index) => {
    const [cell, sought] = [cells.known(needle.path)?.cell, bytesOf(needle)]
    if (cell === undefined || sought.length === 0) return []
    const address = arena + NEEDLES_AREA + index * LONGEST_NEEDLE
    bytes.set(sought, address)
    return `lacks(row + ${cell}, ${address}, ${sought.length}, ${needle.ignoresCase ? LOWER_CASE_BIT : 0})`
  })
  return tests.length === needles.length
    ? generate({ lacks: calls.lacks }, `(row) => ${tests.join(' && ')}`)
    : undefined
}

/** Any part of a needle is a needle too. */
function bytesOf({ text, ignoresCase }: Needle): Uint8Array {
  const parts = text.match(ignoresCase ? PLAIN_ASCII : PLAIN) ?? []
  const [longest = ''] = parts.toSorted((a, b) => b.length - a.length)
  return Buffer.from(longest)
    .subarray(0, LONGEST_NEEDLE)
    .map((byte) => (ignoresCase ? byte | LOWER_CASE_BIT : byte))
}
