import { listSaved } from '../engine/deliver/saved.ts'
import { formatSize } from '../engine/values/size-text.ts'
import { visible } from '../engine/values/visible.ts'

/** The text of `--list-saved`: a line for each result, with its size and the local time at which it was saved. */
export function describeSaved(): string {
  const results = listSaved().map((result) => ({ ...result, name: visible(result.name) }))
  const width = results.reduce((widest, { name }) => Math.max(widest, name.length), 0)
  return results
    .map(
      ({ name, size, savedAt }) =>
        `@${name.padEnd(width)}  ${formatSize(size).padStart(6)}  ${localTime(savedAt)}\n`,
    )
    .join('')
}

function localTime(time: Date): string {
  const shifted = new Date(time.getTime() - time.getTimezoneOffset() * 60_000)
  return shifted.toISOString().slice(0, 16).replace('T', ' ')
}
