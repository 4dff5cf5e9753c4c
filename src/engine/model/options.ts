/** The options that belong to no format, and the names under which any option is kept in `Options`. */
import type { OptionDefinition } from './definition.ts'
import { DEFAULT_MAX_DEPTH, DEFAULT_MAX_RECORD } from './limits.ts'

export interface GeneralOption extends OptionDefinition {
  /** Its heading in help. */
  readonly group: 'Input' | 'Expressions' | 'Output' | 'Errors' | 'Speed' | 'User module' | 'Explorer'
}

export const GENERAL_OPTIONS: readonly GeneralOption[] = [
  {
    group: 'Input',
    name: 'nullInput',
    letter: 'n',
    kind: 'switch',
    description: 'Read nothing; run the stages once, on null',
  },
  {
    group: 'Input',
    name: 'follow',
    kind: 'switch',
    description: 'Keep reading a file as it grows',
    details: 'Reading carries on when the file is truncated or rotated.',
  },
  {
    group: 'Input',
    name: 'fromEnd',
    kind: 'switch',
    yields: true,
    description: 'With --follow, start at the next record that is written',
  },
  {
    group: 'Input',
    name: 'encoding',
    kind: 'text',
    placeholder: 'LABEL',
    description: "Name the input's encoding, such as shift_jis",
    details: 'Without it, UTF-8, UTF-16 and Windows-1252 are told apart by their bytes.',
  },
  {
    group: 'Input',
    name: 'skipLines',
    kind: 'integer',
    placeholder: 'N',
    description: 'Drop the first N lines of each input',
    details: 'Even with 0, it turns off the search for a title above a CSV header.',
  },
  {
    group: 'Expressions',
    name: 'arg',
    kind: 'pairs',
    placeholder: 'NAME TEXT',
    description: 'Define NAME as a string',
    details: 'This is the safe way to hand a shell variable to an expression: --arg user "$USER".',
  },
  {
    group: 'Expressions',
    name: 'argjson',
    kind: 'pairs',
    placeholder: 'NAME JSON',
    description: 'Define NAME as a JSON value',
  },
  {
    group: 'Expressions',
    name: 'tz',
    kind: 'text',
    placeholder: 'ZONE',
    default: 'UTC',
    yields: true,
    description: 'Use this time zone: an IANA name, or local',
    details: 'It is the zone of dates that name none, of strftime, and of the periods of bucket.',
  },
  {
    group: 'Expressions',
    name: 'concurrency',
    kind: 'integer',
    placeholder: 'N',
    minimum: 1,
    default: 1,
    description: 'Await up to N promises at once',
    details: 'Results still come out in the order of the input.',
  },
  {
    group: 'Output',
    name: 'output',
    letter: 'o',
    kind: 'text',
    placeholder: 'FILE',
    description: 'Write to FILE, in the format of its extension',
    details:
      'FILE is replaced only when the run is over, so it may be an input. A name in .gz or .zst compresses.',
  },
  {
    group: 'Output',
    name: 'splitBy',
    kind: 'text',
    placeholder: 'F',
    yields: true,
    description: "Write a file for each value of F, with -o 'out/{}.csv'",
  },
  {
    group: 'Output',
    name: 'inPlace',
    kind: 'switch',
    description: 'Replace each input file with its result',
    details:
      'Only the text of what changed is replaced, so comments and layout stay. A file is left alone after a bad ' +
      'record, an empty result or a failed write.',
  },
  {
    group: 'Output',
    name: 'diff',
    kind: 'switch',
    yields: true,
    description: 'Print what --in-place would change, and change nothing',
  },
  {
    group: 'Output',
    name: 'keepLayout',
    kind: 'switch',
    yields: true,
    description: "Write the input's own text, with only the edits made",
  },
  {
    group: 'Output',
    name: 'saveAs',
    kind: 'text',
    placeholder: 'NAME',
    description: 'Also keep the result, to be read as @NAME',
    details: 'Saved results are JSON Lines in $XDG_STATE_HOME/pxi, by default ~/.local/state/pxi.',
  },
  { group: 'Output', name: 'listSaved', kind: 'switch', description: 'List the saved results' },
  { group: 'Output', name: 'clearSaved', kind: 'switch', description: 'Delete the saved results' },
  {
    group: 'Output',
    name: 'color',
    kind: 'text',
    placeholder: 'WHEN',
    choices: ['auto', 'always', 'never'],
    default: 'auto',
    description: 'Colour the output: auto, always or never',
    details: 'With auto, only a terminal gets colour, and only while NO_COLOR is not set.',
  },
  {
    group: 'Errors',
    name: 'verbose',
    letter: 'v',
    kind: 'count',
    description: 'Report every bad record; -vv shows its text',
    details: 'Without it, bad records after the first 100 are only counted.',
  },
  {
    group: 'Errors',
    name: 'failEarly',
    aliases: ['failFast'],
    kind: 'switch',
    description: 'Stop at the first bad record',
  },
  {
    group: 'Errors',
    name: 'ignoreErrors',
    kind: 'switch',
    description: 'Skip bad records silently, with status 0',
  },
  { group: 'Errors', name: 'noWarnings', kind: 'switch', yields: true, description: 'Give no warnings' },
  {
    group: 'Errors',
    name: 'rejects',
    kind: 'text',
    placeholder: 'FILE',
    description: 'Keep the text of bad records in FILE',
    details: 'Rows of delimited input are kept under their header, so the file can be mended and read again.',
  },
  {
    group: 'Errors',
    name: 'exitStatus',
    letter: 'e',
    kind: 'switch',
    description: 'Status 1 if the last result is false, null or missing',
  },
  {
    group: 'Errors',
    name: 'maxRecord',
    kind: 'size',
    placeholder: 'SIZE',
    minimum: 1,
    default: DEFAULT_MAX_RECORD,
    description: 'Refuse a record larger than SIZE',
    details: 'SIZE is in bytes, or ends in K, M or G.',
  },
  {
    group: 'Errors',
    name: 'maxDepth',
    kind: 'integer',
    placeholder: 'N',
    default: DEFAULT_MAX_DEPTH,
    description: 'Refuse a record nested deeper than N',
  },
  {
    group: 'Speed',
    name: 'threads',
    kind: 'integer',
    placeholder: 'N',
    minimum: 1,
    description: 'Use at most N threads',
  },
  {
    group: 'Speed',
    name: 'explain',
    kind: 'switch',
    description: 'Print the plan, and what slows it, in place of a run',
  },
  {
    group: 'Speed',
    name: 'noOptimize',
    kind: 'switch',
    description: 'Take the plain path, which gives the same result',
  },
  {
    group: 'User module',
    name: 'config',
    kind: 'text',
    placeholder: 'PATH',
    description: 'Load this user module in place of ~/.pxi',
  },
  { group: 'User module', name: 'noConfig', kind: 'switch', description: 'Load no user module' },
  {
    group: 'User module',
    name: 'noPlugins',
    kind: 'switch',
    description: 'Remove all built-in formats and verbs but id',
    details: "The user module's plugins stay.",
  },
  {
    group: 'Explorer',
    name: 'interactive',
    letter: 'i',
    kind: 'switch',
    description: 'Open the explorer, with a live preview',
    choices: ['always'],
    details:
      'Where stdout is no terminal, it has no effect. --interactive=always opens it even then, so that ' +
      'cmd=$(pxi --interactive=always f.csv) takes the command that p prints.',
  },
  {
    group: 'Explorer',
    name: 'preview',
    kind: 'integer',
    placeholder: 'N',
    minimum: 1,
    default: 100,
    description: 'Preview the first N results',
  },
  { group: 'Explorer', name: 'noHistory', kind: 'switch', description: 'Keep no history of pipelines' },
]

/** `skipHeader` → `skip-header`. A letter stays as it is. */
export function kebabCase(name: string): string {
  return name.replace(/(?<=.)[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)
}

/** `skip-header` → `skipHeader`. */
export function camelCase(name: string): string {
  return name.includes('-') ? name.replace(/(?<=.)-+(.)/g, (_, first: string) => first.toUpperCase()) : name
}

/** `dfixedLength` → `noDfixedLength`. */
export function negated(name: string): string {
  return `no${name[0].toUpperCase()}${name.slice(1)}`
}
