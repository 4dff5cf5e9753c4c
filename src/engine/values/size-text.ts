const UNITS = ['B', 'kB', 'MB', 'GB', 'TB']

/** Such as "812 B", "2.6 GB" or "140 MB". */
export function formatSize(bytes: number): string {
  let size = bytes
  let unit = 0
  for (; size >= 999.5 && unit < UNITS.length - 1; unit++) size /= 1000
  return `${size.toFixed(unit > 0 && size < 9.95 ? 1 : 0)} ${UNITS[unit]}`
}
