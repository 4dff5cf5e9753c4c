/** Gives each repetition of a name the suffix `_2`, `_3` and so on, passing over names that are in use. */
export function uniqueNames(names: readonly string[]): readonly string[] {
  const taken = new Set(names)
  if (taken.size === names.length) return names
  const lastSuffixes = new Map<string, number>()
  return names.map((name) => {
    let suffix = lastSuffixes.get(name)
    if (suffix === undefined) {
      lastSuffixes.set(name, 1)
      return name
    }
    do suffix++
    while (taken.has(`${name}_${suffix}`))
    lastSuffixes.set(name, suffix)
    taken.add(`${name}_${suffix}`)
    return `${name}_${suffix}`
  })
}
