/** Reads a command that was pasted into the explorer. No shell sees it, so `$HOME` and `$(…)` stay text. */
import { Script } from '../engine/language/text/script.ts'
import type { Pipeline } from '../engine/model/pipeline.ts'
import { findExtension, type Registry } from '../engine/model/registry.ts'
import { UsageError } from '../engine/system/errors.ts'
import type { Pasted } from '../tui/model/pasted.ts'
import { parsePipeline } from './command.ts'

interface Word {
  readonly text: string
  readonly isQuoted: boolean
}

const PART = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\|&;<>()]+)/sy
const GAP = /(?:[ \t]|\\\n|(?<=^|\s)#.*)+/y
const OPERATOR = /\d?[<>]+&?|[|&;()\n]+/y
const PROGRAM = /^(?:.*\/)?pxi$/

/** Undefined for text that is no command, and so belongs in a stage as it is. */
export function readPasted(text: string, registry: Registry): Pasted | undefined {
  const commands = commandsIn(text.trim().replace(/^\$ /, ''))
  const own = commands?.flatMap((words) => {
    const at = words.findIndex((word) => !/^(?:npx|\w+=.*)$/s.test(word.text))
    return PROGRAM.test(words[at]?.text ?? '') && !words[at].isQuoted ? [words.slice(at + 1)] : []
  })
  if (!own?.length) {
    if (/^\s*(?:\$ )?pxi\s/.test(text))
      return { mistake: 'The pasted command has a quote that is not closed' }
    return commands?.length === 1 ? readStages(text.trim(), commands[0], registry) : undefined
  }
  try {
    return { pipeline: own.map((words) => parse(words, registry)).reduce(joined), isWhole: true }
  } catch (error) {
    if (error instanceof UsageError) return { mistake: `The pasted command: ${error.message.split('\n')[0]}` }
    throw error
  }
}

function parse(words: readonly Word[], registry: Registry): Pipeline {
  return parsePipeline(
    words.map((word) => word.text),
    registry,
  )
}

/** `pxi A | pxi B`: the formats between the two no longer matter. */
function joined(first: Pipeline, second: Pipeline): Pipeline {
  const { to: _to, ...reading } = first
  const { from: _from, by: _by, inputs: _inputs, ...writing } = second
  const stages = [...first.stages, ...second.stages]
  return { ...reading, ...writing, stages, options: { ...first.options, ...second.options } }
}

/** Without `pxi` before it, text is a command only if it makes sense as one, and is no ordinary stage. */
function readStages(text: string, words: readonly Word[], registry: Registry): Pasted | undefined {
  const verb = findExtension(registry.verbs, words[0]?.text ?? '')
  const rest = verb ? text.slice(words[0].text.length).trim() : text
  const isInShellQuotes = /^'[^']*'$/.test(rest) && (verb !== undefined || /^'[.{$]|=>/.test(rest))
  if (rest === '' || (isExpression(rest) && !isInShellQuotes && !/\s--?[a-z]/i.test(rest))) return undefined
  try {
    const pipeline = parse(words, registry)
    const standsAlone = (stage: string): boolean =>
      words.some((word) => word.text === stage && (word.isQuoted || /^(?:\.|\$[.[]|fn:)/.test(stage)))
    const isSound = pipeline.stages.every(
      (stage) => stage.verb !== undefined || standsAlone(String(stage.args[0])),
    )
    return isSound && !pipeline.inputs.includes('-') ? { pipeline, isWhole: false } : undefined
  } catch {
    return undefined
  }
}

function isExpression(text: string): boolean {
  try {
    return Boolean(new Script(text))
  } catch {
    return false
  }
}

/** The words of each command between a shell's operators. Undefined if a quote is left open. */
function commandsIn(line: string): Word[][] | undefined {
  const commands: Word[][] = [[]]
  let at = 0
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at
    const match = pattern.exec(line)
    if (match) at = pattern.lastIndex
    return match
  }
  while (at < line.length) {
    if (take(GAP)) continue
    if (take(OPERATOR)) {
      commands.push([])
      continue
    }
    const parts: RegExpExecArray[] = []
    for (let part; !line.startsWith('\\\n', at) && (part = take(PART));) parts.push(part)
    if (parts.length === 0) return undefined
    const texts = parts.map(
      ([, single, double, escaped, bare]) =>
        single ?? double?.replace(/\\([$`"\\])/g, '$1') ?? escaped ?? bare,
    )
    commands.at(-1)!.push({ text: texts.join(''), isQuoted: parts.some((part) => part[4] === undefined) })
  }
  return commands
}
