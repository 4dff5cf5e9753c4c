/**
 * The `sh` helper. Values never become part of the command's text: each is passed to the shell as an argument, and
 * the text gets a reference to it, quoted to suit the quotes that are open at that place.
 */
import { parseJson } from '../../formats/json/parse.ts'
import { stringifyJson } from '../../formats/json/stringify.ts'
import { codeOf } from '../../system/system-error.ts'

export interface ShellSetup {
  readonly lossy: boolean
  printError(text: string): void
}

/** Windows has no /bin. Its cmd could not keep each value one word, so a POSIX shell must be on the PATH. */
export function shellOn(platform: NodeJS.Platform): string {
  return platform === 'win32' ? 'sh.exe' : '/bin/sh'
}

export function runShell(
  template: TemplateStringsArray | string,
  values: readonly unknown[],
  setup: ShellSetup,
): unknown {
  if (typeof template === 'string' ? values.length > 0 : !template?.raw)
    throw new TypeError('sh takes a template, as in sh`wc -l ${.file}`')
  const script = typeof template === 'string' ? template : scriptOf(template.raw)
  const { spawnSync } = process.getBuiltinModule('node:child_process')
  const { error, status, signal, stdout, stderr } = spawnSync(
    shellOn(process.platform),
    ['-c', script, 'sh', ...values.map(wordOf)],
    {
      // Stdin may hold the records.
      stdio: ['ignore', 'pipe', 'pipe'],
      encoding: 'utf8',
      maxBuffer: Infinity,
      windowsHide: true,
    },
  )
  if (codeOf(error) === 'ENOENT')
    throw new Error('sh needs a POSIX shell; on Windows, put that of Git for Windows on the PATH')
  if (error) throw new Error(`the command could not be run: ${error.message}`)
  if (status !== 0) {
    const ending = signal ? `was stopped by ${signal}` : `ended with status ${status}`
    throw new Error(`the command ${ending}${stderr.trim() && `: ${stderr.trim()}`}`)
  }
  if (stderr !== '') setup.printError(stderr)
  try {
    return parseJson(stdout, setup)
  } catch {
    return stdout.replace(/\n$/, '')
  }
}

function wordOf(value: unknown, index: number): string {
  // As an empty word it would turn `rm -r dir/${.name}` on the whole folder.
  if (value === undefined) throw new TypeError(`value ${index + 1} of the command is undefined`)
  const word =
    value instanceof Date
      ? value.toISOString()
      : typeof value === 'object'
        ? stringifyJson(value)!
        : String(value)
  if (word.includes('\0')) throw new TypeError(`value ${index + 1} of the command holds a NUL character`)
  return word
}

function scriptOf(rawParts: readonly string[]): string {
  const open: string[] = []
  let variables = ''
  let script = ''
  for (const [index, raw] of rawParts.entries()) {
    if (index > 0) {
      // Variables, since `set` and shell functions change the positional parameters.
      variables += `pxi_${index}=\${${index}}; `
      const reference = `\${pxi_${index}}`
      script += open.at(-1) === '"' ? reference : open.at(-1) === "'" ? `'"${reference}"'` : `"${reference}"`
    }
    // Backslashes are the shell's, but for those that JavaScript needs in a template.
    const part = raw.replace(/\\(?:(`|\$(?=\{))|[^])/g, (escape, character?: string) => character ?? escape)
    followQuotes(part, open)
    script += part
  }
  return `${variables}set --; ${script}`
}

/** Keeps `open` as the stack of quotes and substitutions that the shell would be inside. */
function followQuotes(text: string, open: string[]): void {
  for (let at = 0; at < text.length; at++) {
    const [character, inside] = [text[at]!, open.at(-1)]
    if (character === inside) open.pop()
    else if (inside === "'") continue
    else if (character === '\\') at++
    else if (character === '"' || character === '`' || (character === "'" && inside !== '"'))
      open.push(character)
    else if (character === '(' && (inside !== '"' || text[at - 1] === '$')) open.push(')')
  }
}
