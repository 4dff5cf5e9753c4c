/** The rule for operators: big integers mix with numbers, and judges see the operands. */
import type { AnyNode, AssignmentExpression, BinaryExpression, CallExpression } from 'acorn'
import { isArithmetic } from '../runtime/big-integers.ts'
import { callTo, RUNTIME } from '../runtime/runtime.ts'
import type { Script } from '../text/script.ts'
import { bare, isDotChain, isFunction, isText, staticKey } from '../text/tree.ts'
import type { Rewriter, Rule } from './rewriter.ts'

type Operation = BinaryExpression | AssignmentExpression

export const rewriteNumbers: Rule = (node, rewriter) => {
  if (node.type === 'Literal') return isBigLiteral(node, rewriter) ? `${node.raw}n` : undefined
  if (node.type === 'BinaryExpression') return binary(node, rewriter)
  if (node.type === 'UnaryExpression' && node.operator === '+' && mixesNumbers(rewriter.script))
    return `${rewriter.hoist(`(a) => typeof a === 'bigint' ? a : +a`)}(${rewriter.value(node.argument)})`
  if (node.type === 'MemberExpression' && isGlobalMember(node, 'JSON', 'stringify', rewriter))
    return mixesNumbers(rewriter.script) && !rewriter.script.written.has(node)
      ? `${RUNTIME}.stringify`
      : undefined
  return node.type === 'CallExpression' ? sortCall(node, rewriter) : undefined
}

const mixing = new WeakMap<Script, boolean>()

/** A text that speaks of BigInt itself gets JavaScript's own rules. */
function mixesNumbers(script: Script): boolean {
  if (!mixing.has(script))
    mixing.set(
      script,
      !script.uses('BigInt') && !script.nodes.some((node) => node.type === 'Literal' && node.bigint),
    )
  return mixing.get(script)!
}

/** The code for `left OPERATOR right`. A result that goes on to further arithmetic is not narrowed. */
export function arithmetic(
  operator: string,
  left: string,
  right: string,
  node: Operation,
  rewriter: Rewriter,
): string {
  if (!mixesNumbers(rewriter.script))
    return `${operation(`a ${operator} b`, node, rewriter)}(${left}, ${right})`
  const user = rewriter.script.userOf(node)!
  const isOperand =
    node.type === 'BinaryExpression' && user.type === 'BinaryExpression' && isArithmetic(user.operator)
  const exact = callTo('calculate', `'${operator}'`, 'a', 'b')
  const mixed = isOperand ? exact : callTo('narrow', exact)
  const code = `typeof a === 'bigint' || typeof b === 'bigint' ? ${mixed} : a ${operator} b`
  return `${operation(code, node, rewriter)}(${left}, ${right})`
}

/** The name of a function of the operands `a` and `b`, whose value is `code`. */
function operation(
  code: string,
  node: Operation,
  rewriter: Rewriter,
  judging = rewriter.setup.judges.ofOperands(node),
): string {
  return rewriter.hoist(`(a, b) => (${judging}${code})`, `(${rewriter.script.textOf(node)})`)
}

export function isGlobalMember(node: AnyNode, object: string, key: string, rewriter: Rewriter): boolean {
  if (node.type !== 'MemberExpression' || node.object.type !== 'Identifier') return false
  const meaning = rewriter.lookup.meaningAt(rewriter.script, node.object)
  return node.object.name === object && staticKey(node) === key && meaning === 'global'
}

function isBigLiteral(node: AnyNode, rewriter: Rewriter): boolean {
  if (node.type !== 'Literal' || typeof node.value !== 'number' || rewriter.setup.lossy) return false
  return !Number.isSafeInteger(node.value) && /^[1-9][\d_]*$/.test(node.raw!)
}

function binary(node: BinaryExpression, rewriter: Rewriter): string | undefined {
  const { operator } = node
  const mixes = mixesNumbers(rewriter.script)
  const applied = (name: string): string =>
    `${name}(${rewriter.value(node.left)}, ${rewriter.value(node.right)})`
  const isStrict = operator === '===' || operator === '!=='
  if (mixes && isStrict && !isNeverNumeric(node.left) && !isNeverNumeric(node.right)) {
    const mixed = `(typeof a === 'bigint' || typeof b === 'bigint') && ${callTo('equals', 'a', 'b')}`
    return applied(operation(`${operator === '!==' ? '!' : ''}(a === b || (${mixed}))`, node, rewriter))
  }
  if (!mixes || !isArithmetic(operator) || (operator === '+' && (isText(node.left) || isText(node.right)))) {
    const judging = node.left.type === 'PrivateIdentifier' ? '' : rewriter.setup.judges.ofOperands(node)
    return judging ? applied(operation(`a ${operator} b`, node, rewriter, judging)) : undefined
  }
  const left = rewriter.value(node.left)
  const checked = operator === '|' && isDotChain(node.right) ? callTo('bitwiseOperand', left) : left
  return arithmetic(operator, checked, rewriter.value(node.right), node, rewriter)
}

function isNeverNumeric(expression: AnyNode): boolean {
  const node = bare(expression)
  if (node.type === 'Literal') return typeof node.value !== 'number'
  if (node.type === 'UnaryExpression') return node.operator === 'typeof' || node.operator === '!'
  return isText(node) || (node.type === 'Identifier' && node.name === 'undefined')
}

function sortCall(node: CallExpression, rewriter: Rewriter): string | undefined {
  const [compare] = node.arguments
  const method = node.callee.type === 'MemberExpression' ? staticKey(node.callee) : undefined
  if ((method !== 'sort' && method !== 'toSorted') || !compare || !isFunction(compare)) return undefined
  if (compare.params.length !== 2 || !mixesNumbers(rewriter.script)) return undefined
  return rewriter.splice(node, (child) =>
    child === compare ? callTo('comparator', rewriter.print(child)) : rewriter.print(child),
  )
}
