/** Completion scripts for bash, zsh and fish. Each is complete in itself, so a Tab never starts Node. */
import { HELPERS } from '../engine/language/names.ts'
import type { OptionDefinition } from '../engine/model/definition.ts'
import { negated } from '../engine/model/options.ts'
import type { Registry } from '../engine/model/registry.ts'
import { commandOptionGroups, extensionOptions, placeholderOf, reachable } from './catalog.ts'
import { dashed, extensionsFor, extensionsOf, STAGE_OPTIONS } from './flags.ts'

interface Choice {
  readonly name: string
  readonly description: string
}

interface CompletedOption {
  /** The long spelling first. */
  readonly spellings: readonly string[]
  readonly description: string
  /** What may follow: nothing, a file, one of some choices, or (with no choices) any text. */
  readonly value: 'none' | 'file' | readonly Choice[]
}

interface Vocabulary {
  readonly options: readonly CompletedOption[]
  readonly verbs: readonly Choice[]
}

/** A plugin's name may hold anything. Only one that no shell would act on is offered. */
const SAFE_NAME = /^[\w.+-]+$/

export function completionScript(shell: string, registry: Registry): string {
  const vocabulary = vocabularyOf(registry)
  return shell === 'bash'
    ? bashScript(vocabulary)
    : shell === 'zsh'
      ? zshScript(vocabulary)
      : fishScript(vocabulary)
}

function vocabularyOf(registry: Registry): Vocabulary {
  const offered = (list: readonly Choice[]): Choice[] =>
    reachable(list).filter(({ name }) => SAFE_NAME.test(name))
  const verbs = offered(registry.verbs)
  const letters = new Set<string>()

  function valueOf(option: OptionDefinition): CompletedOption['value'] {
    const stage = STAGE_OPTIONS.find((each) => each === option)
    if (stage) return offered(extensionsFor(stage.name, registry))
    if (option.name === 'help')
      return offered([...extensionsOf(registry).map((each) => each.definition), ...HELPERS])
    if (option.name === 'verb') return verbs
    const placeholder = placeholderOf(option)
    if (placeholder === 'FILE' || placeholder === 'PATH') return 'file'
    return placeholder === '' ? 'none' : (option.choices ?? []).map((name) => ({ name, description: '' }))
  }
  function completed(option: OptionDefinition): CompletedOption[] {
    const { name, letter, description } = option
    const ownLetter = letter !== undefined && !letters.has(letter) && letters.add(letter) ? [letter] : []
    const spellings = [name, ...ownLetter].map(dashed).filter((spelling) => SAFE_NAME.test(spelling))
    const isOnSomewhere = extensionsOf(registry).some(({ definition }) =>
      definition.options?.some((each) => each.name === name && each.sided && each.default === true),
    )
    const off = {
      spellings: [dashed(negated(name))],
      description: `Turn off ${dashed(name)}`,
      value: 'none' as const,
    }
    return [{ spellings, description, value: valueOf(option) }, ...(isOnSomewhere ? [off] : [])]
  }

  const options = [
    ...commandOptionGroups().flatMap((group) => group.options),
    ...extensionOptions(registry).map(({ option }) => option),
  ]
  return { options: options.flatMap(completed).filter(({ spellings }) => spellings.length > 0), verbs }
}

function names(choices: readonly Choice[]): string {
  return choices.map(({ name }) => name).join(' ')
}

/** The arms of a `case` on the previous word. */
function valueCases(
  options: readonly CompletedOption[],
  action: (value: 'file' | readonly Choice[]) => string,
): string {
  return options
    .flatMap(({ spellings, value }) =>
      value === 'none' ? [] : [`    ${spellings.join('|')}) ${action(value)} ;;`],
    )
    .join('\n')
}

function bashScript({ options, verbs }: Vocabulary): string {
  return `# Completions for pxi in bash. Load them with: eval "$(pxi --completion bash)"
_pxi() {
  local current=$2 previous=$3 words='' files='' file
  # bash cuts --to=csv into three words.
  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD - 2]}
  case $previous in
${valueCases(options, (value) => (value === 'file' ? 'files=yes' : `words='${names(value)}'`))}
    *)
      case $current in
        -*) words='${options.map(({ spellings }) => spellings[0]).join(' ')}' ;;
        *) words='${names(verbs)}' files=yes ;;
      esac ;;
  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
  [[ $files ]] || return 0
  while IFS= read -r file; do COMPREPLY+=("$file"); done < <(compgen -f -- "$current")
}
complete -o filenames -F _pxi pxi
`
}

function zshScript({ options, verbs }: Vocabulary): string {
  const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`
  const list = (choices: readonly Choice[]): string =>
    `(${choices.map(({ name, description }) => quote(description ? `${name}:${description}` : name)).join(' ')})`
  const flags = options.flatMap(({ spellings, description }) =>
    spellings.map((name) => ({ name, description })),
  )
  const action = (value: 'file' | readonly Choice[]): string =>
    value === 'file'
      ? '_files'
      : value.length === 0
        ? '_message value'
        : `choices=${list(value)}; _describe value choices`
  return `#compdef pxi
# Completions for pxi in zsh. Load them, after compinit, with: eval "$(pxi --completion zsh)"
_pxi() {
  local previous=\${words[CURRENT - 1]}
  local -a choices
  compset -P '--[a-z-]#=' && previous=\${IPREFIX%=}
  case $previous in
${valueCases(options, action)}
    *)
      if [[ $PREFIX == -* ]]; then
        choices=${list(flags)}
        _describe option choices
      else
        choices=${list(verbs)}
        _alternative 'verbs:verb:{_describe verb choices}' 'files:file:_files'
      fi ;;
  esac
}
if [[ $funcstack[1] == _pxi ]]; then _pxi "$@"; else compdef _pxi pxi; fi
`
}

function fishScript({ options, verbs }: Vocabulary): string {
  const quote = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`
  const choices = (list: readonly Choice[]): string =>
    `-a ${quote(list.map(({ name, description }) => `${name}\\t${quote(description)}`).join(' '))}`
  const lines = options.map(({ spellings, description, value }) => {
    const flags = spellings.map((each) =>
      each.startsWith('--') ? `-l ${each.slice(2)}` : `-s ${each.slice(1)}`,
    )
    const argument = value === 'none' ? [] : value === 'file' ? ['-r -F'] : [`-x ${choices(value)}`]
    return ['complete -c pxi', ...flags, '-d', quote(description), ...argument].join(' ')
  })
  return `# Completions for pxi in fish. Load them with: pxi --completion fish | source
complete -c pxi ${choices(verbs)}
${lines.join('\n')}
`
}
