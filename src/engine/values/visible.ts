// Besides C0, DEL and C1: line separators, and the marks that would show what follows them in another order.
const CONTROLS = /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g

const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }

function escaped(character: string): string {
  return SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
}

/** Text that cannot command a terminal, on one line: control characters are escaped as in JSON. */
export function visible(text: string): string {
  return text.replace(CONTROLS, escaped)
}

/** Like `visible`, but newlines and tabs stay. */
export function visibleLines(text: string): string {
  return text.replace(CONTROLS, (each) => (each === '\n' || each === '\t' ? each : escaped(each)))
}
