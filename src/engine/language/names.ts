/** The names that an expression can use without defining them. Nothing here loads or runs user code. */
import type { Definition } from '../model/definition.ts'
import { VALUE_HELPERS } from '../values/quantities/helpers.ts'
import { lodashNames } from './lodash-names.ts'

export const HELPERS: readonly Definition[] = [
  { name: '$file', description: 'The input that the record came from, or "-" for stdin' },
  { name: '$line', description: 'The line on which the record begins, from 1', examples: ['{$line, ...x}'] },
  { name: '$index', description: 'The number of the record among all that were read, from 0' },
  { name: '$key', description: 'The last key or index of the latest path match' },
  { name: '$path', description: 'All keys and indices of the latest path match, as an array' },
  { name: 'env', description: 'The environment variables', examples: ['env.HOME'] },
  {
    name: 'select',
    description: 'The record if the test, a value or a function, holds; otherwise nothing',
    examples: ['select(.status >= 500)'],
  },
  { name: 'filter', description: "With one function, the same as select; otherwise lodash's filter" },
  {
    name: 'echo',
    description: 'Yields each argument as a record, in place of the value of the expression',
    examples: ['echo(.from, .to)'],
  },
  {
    name: 'exit',
    description: 'Writes what is finished and ends with this status; true is 0 and false is 1',
    examples: ['.fatal ? exit(3) : .'],
  },
  { name: 'flat', description: 'Turns nested objects into dotted keys', examples: ['flat(.)'] },
  { name: 'unflat', description: 'Turns dotted keys into nested objects', examples: ['unflat(.)'] },
  {
    name: 'overlay',
    description:
      'Merges two objects deeply; the arrays, scalars and nulls of the second replace those of the first',
    examples: ['overlay(read("defaults.yaml")[0], .)'],
    yields: true,
  },
  ...VALUE_HELPERS,
  {
    name: 'read',
    description: 'The records of a file in any format, as an array; the file is read once',
    examples: ['read("users.csv").find(user => user.id == .user)'],
  },
  {
    name: 'sh',
    description: 'Runs a shell command, with each value as one word, and gives its output as JSON or text',
    examples: ['sh`wc -c < ${.file}`'],
  },
  {
    name: 'require',
    description: "Loads a module from the working folder, the user module's folder or the global packages",
    examples: ['require("node:path").extname(.file)'],
  },
]

/** One that does not give way to a global or a file. */
export function isHelper(name: string): boolean {
  return HELPERS.some((helper) => helper.name === name && !helper.yields)
}

export function isYieldingHelper(name: string): boolean {
  return HELPERS.some((helper) => helper.name === name && helper.yields)
}

/** Whether a command-line argument that is just this word is an expression, and so never a file. */
export function isKnownName(name: string, context: Readonly<Record<string, unknown>>): boolean {
  return (
    ['this', 'x', '_', '?'].includes(name) ||
    Object.hasOwn(context, name) ||
    isHelper(name) ||
    name in globalThis ||
    lodashNames().has(name)
  )
}
