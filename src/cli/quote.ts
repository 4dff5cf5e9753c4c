/** Words → one line that gives the same words in sh, bash, zsh and fish, typed at a prompt or run from a script. */

/** A leading `=` would be a command's path to zsh, and `%self` a process id to fish. */
const NEEDS_NO_QUOTES = /^[\w.,:/@+-][\w.,:/@%+=-]*$/
/** What would break the line, act on the terminal, or hide what the line says. */
const UNPRINTABLE = /[\0-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/u
const PRINTF_ESCAPES: Readonly<Record<string, string>> = {
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
  '%': '%%',
}

export function shellLine(words: readonly string[]): string {
  // `$'\n'` is not in dash, and `$(printf …)` drops line ends at its end. Inside a whole command, a quote follows them.
  if (words.some((word) => word.endsWith('\n'))) return `eval ${printed(words.map(quoted).join(' '))}`
  return words.map((word) => (UNPRINTABLE.test(word) ? printed(word) : quoted(word))).join(' ')
}

function quoted(word: string): string {
  if (NEEDS_NO_QUOTES.test(word)) return word
  if (word === '') return "''"
  if (word.includes("'") && !/["$`\\!]/.test(word)) return `"${word}"`
  // In single quotes, fish takes a backslash before another, or before the quote, for an escape.
  return word
    .split(/('|\\(?=[\\']|$))/)
    .map((part, index) => (index % 2 === 1 ? `\\${part}` : part && `'${part}'`))
    .join('')
}

/** Inside double quotes, bash may expand history at a `!` despite the single quotes. So it is escaped too. */
function printed(text: string): string {
  const special = new RegExp(`${UNPRINTABLE.source}|[\\\\%'"!]|^-`, 'gu')
  return `"$(printf '${text.replace(special, (character) => PRINTF_ESCAPES[character] ?? octal(character))}')"`
}

function octal(character: string): string {
  return [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')
}
