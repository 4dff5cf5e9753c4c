/** Makes a function from a script. */
import type { AnyNode, ExpressionStatement, Identifier } from 'acorn'
import type { Traits } from '../../model/traits.ts'
import { isConstant } from '../analysis/pure-names.ts'
import { callTo, RUNTIME, type Runtime } from '../runtime/runtime.ts'
import { bare, isLoop, splitMembers } from '../text/tree.ts'
import { rewriteAssignments } from './assignments.ts'
import { rewriteCopies } from './copies.ts'
import { rewriteDates } from './dates.ts'
import { rewriteNames } from './names.ts'
import { rewriteNumbers } from './numbers.ts'
import { rewritePathEdits } from './path-edits.ts'
import { Rewriter, type RewriterSetup, type Rule } from './rewriter.ts'
import { rewriteTexts } from './texts.ts'

const RESULT = `${RUNTIME}Result`
const TOTAL = `${RUNTIME}Total`

const PLACE_HELPERS: Readonly<Record<string, string>> = {
  $file: `${RUNTIME}.place.file`,
  $line: `${RUNTIME}.place.line`,
  $index: `${RUNTIME}.place.index`,
  $key: `${RUNTIME}.place.path?.at(-1)`,
  $path: `[...${RUNTIME}.place.path ?? []]`,
}

export interface Generation extends Omit<RewriterSetup, 'rules'> {
  readonly runtime: Runtime
  /** The values of the names that the code gets from its closure. */
  readonly given: ReadonlyMap<string, unknown>
  /** `once` gives the text's value as it is. The others take the record, and call a value that is a function. */
  readonly form: 'once' | 'shorthand' | 'reducer'
  readonly traits: Traits
}

export function generate(setup: Generation): (first?: unknown, second?: unknown) => unknown {
  const { script, form } = setup
  const given = new Map([...setup.given, ...setup.judges.given])
  const rules = [
    rewriteStatements,
    rewritePathEdits,
    rewriteAssignments,
    rewriteCopies,
    rewriteDates,
    rewriteTexts,
    rewriteNumbers,
    rewriteNames,
  ]
  const rewriter = new Rewriter({ ...setup, rules })
  const parameters = { once: '', shorthand: rewriter.record, reducer: `${TOTAL}, ${rewriter.record}` }[form]
  const finish = form === 'once' ? RESULT : callingFunction(parameters, setup)
  const body = rewriter.body(
    () => `${prologue(rewriter)}\n${rewriter.print(script.program)}\nreturn ${finish};`,
  )
  const code = `${rewriter.preamble.join('\n')}\nreturn ${script.awaits ? 'async ' : ''}(${parameters}) => ${body}`
  return sloppyFunction([RUNTIME, ...given.keys()], code)(setup.runtime, ...given.values()) as never
}

/** Not by `eval`: only `new Function` is routed past the bundle's code cache, in which `import()` fails. */
export function sloppyFunction(
  parameters: readonly string[],
  body: string,
): (...values: unknown[]) => unknown {
  return new Function(...parameters, body) as (...values: unknown[]) => unknown
}

function prologue(rewriter: Rewriter): string {
  const { script, lookup, setup } = rewriter
  const lines = new Set([`let ${RESULT}${lookup.editsOf(script).length > 0 ? ` = ${rewriter.record}` : ''};`])
  for (const node of script.free) {
    const meaning = lookup.meaningOf(script, node)
    // Taken now, since the run's place moves on while this call awaits.
    if (meaning === 'place') lines.add(`let ${node.name} = ${PLACE_HELPERS[node.name]};`)
    if (meaning === 'temporary') lines.add(`let ${node.name};`)
  }
  for (const { name, hoisted, owner } of script.bindings) {
    const isSeenElsewhere = lookup.isUsedElsewhere(script, name) || setup.isGlobalVariable(name)
    if (!hoisted || owner !== script.program || !lookup.assigned.has(name) || !isSeenElsewhere) continue
    const accessors = `() => ${name}, (${RUNTIME}Value) => { ${name} = ${RUNTIME}Value }`
    lines.add(`${RUNTIME}.variables.share(${JSON.stringify(name)}, ${accessors});`)
  }
  return [...lines].join('\n')
}

/** A function that data merely inherits, as in `.constructor`, counts as a missing field and is not called. */
function callingFunction(parameters: string, { script, lookup, traits }: Generation): string {
  const mayGiveBuiltIn = (name: Identifier): boolean => {
    const meaning = lookup.meaningOf(script, name)
    if (meaning !== 'global') return meaning === 'context' || meaning === 'variable'
    if (isConstant(name.name) || isConstant(script.textOf(script.parentOf(name)!))) return false
    const user = script.enclosing(name, (node) => node.type !== 'MemberExpression')!
    return /^[A-Z]/.test(name.name) && !('callee' in user && splitMembers(user.callee).root === name)
  }
  const call = `${RESULT}(${parameters})`
  const checked =
    script.isFunctionLiteral || (traits.wholeBecause !== undefined && script.free.some(mayGiveBuiltIn))
      ? call
      : `${callTo('isInherited', RESULT)} ? undefined : ${call}`
  return `typeof ${RESULT} !== 'function' ? ${RESULT} : ${checked}`
}

const rewriteStatements: Rule = (node, rewriter) => {
  const { script } = rewriter
  if (script.results.includes(node as ExpressionStatement)) {
    if (node.type === 'ExpressionStatement') return `${RESULT} = ${result(node.expression, rewriter)};`
    if (node.type === 'FunctionDeclaration')
      return `${rewriteCopies(node, rewriter)}\n${RESULT} = ${node.id!.name};`
  }
  // The next statement may now begin with a parenthesis, so none may rely on a line end to close it.
  const parent = script.parentOf(node)
  const isInLoopHead = parent && isLoop(parent) && 'body' in parent && parent.body !== node
  const mayLackSemicolon = /^(?:(?:Expression|Return|Throw)Statement|VariableDeclaration)$/.test(node.type)
  return mayLackSemicolon && !isInLoopHead && script.text[node.end - 1] !== ';'
    ? `${rewriter.splice(node)};`
    : undefined
}

/** An edit gives the record. */
function result(expression: AnyNode, rewriter: Rewriter): string {
  const { script, lookup } = rewriter
  const node = bare(expression)
  if (lookup.editsEnding(script, node).length === 0) return rewriter.value(expression)
  if (node.type !== 'ConditionalExpression') return `(${rewriter.value(expression)}, ${rewriter.record})`
  return `${rewriter.value(node.test)} ? ${result(node.consequent, rewriter)} : ${result(node.alternate, rewriter)}`
}
