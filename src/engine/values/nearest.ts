/** The candidate that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.toLowerCase()
  const allowed = Math.max(1, Math.floor(typed.length / 3))
  let best: string | undefined
  let bestDistance = Infinity
  for (const candidate of candidates) {
    const distance = slipDistance(typed, candidate.toLowerCase(), allowed)
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance]
  }
  return best
}

/** A word that begins a name, or begins with one, counts as close, though less so than any typing error. */
function slipDistance(typed: string, meant: string, allowed: number): number {
  if (Math.abs(typed.length - meant.length) <= allowed) {
    const edits = editDistance(typed, meant)
    if (edits <= allowed && edits < Math.max(typed.length, meant.length)) return edits
  }
  const [short, long] = typed.length < meant.length ? [typed, meant] : [meant, typed]
  return short.length >= 3 && long.startsWith(short) ? allowed + long.length - short.length : Infinity
}

/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let older: number[] = []
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column)
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1))
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      if (swapped) row[j] = Math.min(row[j], older[j - 2] + 1)
    }
    ;[older, previous] = [previous, row]
  }
  return previous[b.length]
}

/** Stricter than `nearest`: other case, spaces or separators, or from four characters up one slip of the keys. */
export function isSlipOf(typed: string, name: string): boolean {
  const [left, right] = [typed, name].map((text) => text.toLowerCase().replace(/[\s_\ufeff-]/g, ''))
  if (left === right) return left !== ''
  // `line1` and `line2` are two things.
  if (typed.length < 4 || left.replace(/\d/g, '') === right.replace(/\d/g, '')) return false
  return Math.abs(left.length - right.length) <= 1 && editDistance(left, right) === 1
}
