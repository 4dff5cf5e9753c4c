/** What people and programs write where there is no value. */
export function isMissingMark(text: string): boolean {
  return /^(?:-|n\/?a|nan|null|)$/i.test(text.trim())
}

export function isMissingValue(value: unknown): boolean {
  if (typeof value === 'string') return isMissingMark(value)
  return value === undefined || value === null || Number.isNaN(value)
}
