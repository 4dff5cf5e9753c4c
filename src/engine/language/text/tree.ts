/** Small questions about acorn's syntax trees. */
import type {
  AnyNode,
  ArrowFunctionExpression,
  AssignmentProperty,
  BinaryExpression,
  FunctionDeclaration,
  FunctionExpression,
  MemberExpression,
  Property,
  Program,
} from 'acorn'

export type FunctionNode = ArrowFunctionExpression | FunctionExpression | FunctionDeclaration

/** The name of the identifier that stands for the record in `.` and, with no width, in `.a`. */
export const DOT = '.'

/** In the order of the text. The key of `{a}` is left out, since its value covers the same characters. */
export function childrenOf(node: AnyNode): AnyNode[] {
  if (node.type === 'Property' && node.shorthand) return [node.value]
  const children: AnyNode[] = Object.values(node)
    .flat()
    .filter((value) => value?.type)
  return children.sort((a, b) => a.start - b.start || a.end - b.end)
}

/** The node's own text, with each child replaced by what `print` gives. */
export function spliced(text: string, node: AnyNode, print: (child: AnyNode) => string): string {
  const pieces: string[] = []
  let at = node.start
  for (const child of childrenOf(node)) {
    pieces.push(text.slice(at, child.start), print(child))
    at = child.end
  }
  pieces.push(text.slice(at, node.end))
  // `return-1` and `typeof.a` need no space, but what is printed for their operands may.
  const wouldMerge = (left: string | undefined, right: string): boolean =>
    node.type !== 'TemplateLiteral' && /^[\w$]{2}$/.test(`${left?.at(-1)}${right[0]}`)
  return pieces
    .filter(Boolean)
    .map((piece, index, all) => (wouldMerge(all[index - 1], piece) ? ` ${piece}` : piece))
    .join('')
}

/** Without the parentheses around it, or the wrapper that acorn puts around an optional chain. */
export function bare(node: AnyNode): AnyNode {
  while (node.type === 'ParenthesizedExpression' || node.type === 'ChainExpression') node = node.expression
  return node
}

/** The expression that gives the value of `(a, b)`. */
export function lastOf(node: AnyNode): AnyNode {
  const inner = bare(node)
  return inner.type === 'SequenceExpression' ? lastOf(inner.expressions.at(-1)!) : inner
}

export function isFunction(node: AnyNode): node is FunctionNode {
  const { type } = node
  return type === 'ArrowFunctionExpression' || type === 'FunctionExpression' || type === 'FunctionDeclaration'
}

export function isLoop(node: AnyNode): boolean {
  return /^(?:For|ForIn|ForOf|While|DoWhile)Statement$/.test(node.type)
}

/** The key of a member or property, if the text fixes it. */
export function staticKey(node: MemberExpression | Property | AssignmentProperty): string | undefined {
  const key = node.type === 'MemberExpression' ? node.property : node.key
  if (key.type === 'Identifier' && !node.computed) return key.name
  if (key.type !== 'Literal') return undefined
  return typeof key.value === 'string' || Number.isSafeInteger(key.value) ? String(key.value) : undefined
}

/** `a.b[c]` as its root `a` and its members from the root outwards. */
export function splitMembers(node: AnyNode): { root: AnyNode; members: MemberExpression[] } {
  const members: MemberExpression[] = []
  let root = bare(node)
  for (; root.type === 'MemberExpression'; root = bare(root.object)) members.push(root)
  return { root, members: members.reverse() }
}

/** Whether this is an unbroken chain of members and calls that begins with a dot. */
export function isDotChain(node: AnyNode): boolean {
  for (;;) {
    if (node.type === 'MemberExpression') node = node.object
    else if (node.type === 'CallExpression') node = node.callee
    else if (node.type === 'ChainExpression') node = node.expression
    else return node.type === 'Identifier' && node.name === DOT
  }
}

/** The names and members that a pattern assigns. */
export function targetsOf(pattern: AnyNode | null): AnyNode[] {
  switch (pattern?.type) {
    case undefined:
      return []
    case 'ObjectPattern':
      return pattern.properties.flatMap(targetsOf)
    case 'ArrayPattern':
      return pattern.elements.flatMap(targetsOf)
    case 'Property':
      return targetsOf(pattern.value)
    case 'RestElement':
      return targetsOf(pattern.argument)
    case 'AssignmentPattern':
      return targetsOf(pattern.left)
    default:
      return [bare(pattern!)]
  }
}

/** The names and members that this node itself assigns or deletes. */
export function writtenBy(node: AnyNode): AnyNode[] {
  switch (node.type) {
    case 'AssignmentExpression':
      return targetsOf(node.left)
    case 'UpdateExpression':
      return [bare(node.argument)]
    case 'UnaryExpression':
      return node.operator === 'delete' ? [bare(node.argument)] : []
    case 'ForInStatement':
    case 'ForOfStatement':
      return node.left.type === 'VariableDeclaration' ? [] : targetsOf(node.left)
    default:
      return []
  }
}

/** What a member stands for if it is a step of a path: `[]` for each item, `..name` at any depth, `..[]` for both. */
export interface Fan {
  readonly each: boolean
  readonly descends: boolean
  /** Where JavaScript would find the text wrong. */
  readonly offset: number
}

export function fanOf(node: AnyNode): Fan | undefined {
  return (node as { fan?: Fan }).fan
}

/** Whether this chain of members can stand for many places. */
export function isFanned(node: AnyNode): boolean {
  return splitMembers(node).members.some(fanOf)
}

type Comparison<Operator> = BinaryExpression & { operator: Operator }

export function isOrdering(node: AnyNode): node is Comparison<'<' | '<=' | '>' | '>='> {
  return node.type === 'BinaryExpression' && /^[<>]=?$/.test(node.operator)
}

export function isEquality(node: AnyNode): node is Comparison<'==' | '!=' | '===' | '!=='> {
  return node.type === 'BinaryExpression' && /^[=!]==?$/.test(node.operator)
}

/** The value of a string literal. */
export function stringIn(node: AnyNode | undefined): string | undefined {
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined
}

/** The value of a number literal. */
export function numberIn(node: AnyNode): number | undefined {
  return node.type === 'Literal' && typeof node.value === 'number' ? node.value : undefined
}

/** A string literal or a template. */
export function isText(expression: AnyNode): boolean {
  const node = bare(expression)
  return node.type === 'TemplateLiteral' || stringIn(node) !== undefined
}

/** The node's text, in parentheses if it would fall apart beside `&&`. */
export function operandText(node: AnyNode, text: string): string {
  const own = text.slice(node.start, node.end)
  return /^(?:Logical|Conditional|Assignment|Sequence)/.test(node.type) ? `(${own})` : own
}

/** What a chain of members and method calls starts from: `a` for `a.b(c).d`. */
export function chainRoot(expression: AnyNode): AnyNode {
  const { root } = splitMembers(expression)
  return calledMethod(root) ? chainRoot(calledMethod(root)!.receiver) : root
}

export function calledMethod(
  node: AnyNode,
): { receiver: AnyNode; name: string; args: readonly AnyNode[] } | undefined {
  if (node.type !== 'CallExpression') return undefined
  const callee = bare(node.callee)
  if (callee.type !== 'MemberExpression') return undefined
  return { receiver: bare(callee.object), name: staticKey(callee) ?? '', args: node.arguments }
}

export function isWithin(node: AnyNode, outer: AnyNode): boolean {
  return node.start >= outer.start && node.end <= outer.end
}

/** A text that is one expression, or an arrow function of one. */
export interface SoleExpression {
  readonly body: AnyNode
  readonly arrow: AnyNode | undefined
  /** What makes another expression a function with the same parameters. */
  readonly head: string
}

export function soleExpressionOf({
  program,
  text,
}: {
  program: Program
  text: string
}): SoleExpression | undefined {
  const [statement, another] = program.body
  if (statement?.type !== 'ExpressionStatement' || another) return undefined
  const whole = bare(statement.expression)
  return whole.type === 'ArrowFunctionExpression' && whole.expression
    ? { body: bare(whole.body), arrow: whole, head: text.slice(whole.start, whole.body.start) }
    : { body: whole, arrow: undefined, head: '' }
}
