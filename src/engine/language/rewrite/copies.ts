/**
 * The rule that carries layouts through spread, rest and array methods. The user's literal or pattern stays as it is; its sources
 * are caught in temporaries on the way, and looked at afterwards.
 */
import type {
  AnyNode,
  ArrayExpression,
  ForOfStatement,
  ObjectExpression,
  Property,
  SpreadElement,
} from 'acorn'
import { isGlobalMember } from './numbers.ts'
import { callOf, onOtherReceiver } from './receivers.ts'
import type { Rewriter, Rule } from './rewriter.ts'
import { isListMethod } from '../runtime/list-methods.ts'
import { callTo } from '../runtime/runtime.ts'
import { isFunction, staticKey, type FunctionNode } from '../text/tree.ts'

const COPYING_LODASH =
  /^(?:assign|assignIn|clone|cloneDeep|defaults|defaultsDeep|extend|mapValues|merge|mergeWith|omit|omitBy|pick|pickBy)$/

const WITH_LIST_METHODS = `(list) => ${callTo('hasLayout', 'list')} ? ${callTo('listMethods', 'list')} : list`

export const rewriteCopies: Rule = (node, rewriter) => {
  if (isFunction(node)) return printFunction(node, rewriter)
  switch (node.type) {
    case 'ObjectExpression':
      return node.properties.some(isSpread)
        ? (extension(node, rewriter) ?? spreadObject(node, rewriter))
        : undefined
    case 'ArrayExpression':
      return node.elements.some(isSpread) ? spreadArray(node, rewriter) : undefined
    case 'VariableDeclarator':
      return node.init && hasRest(node.id)
        ? declarator(node.id, rewriter.value(node.init), rewriter)
        : undefined
    case 'AssignmentExpression': {
      if (!hasRest(node.left)) return undefined
      const source = rewriter.temporary(rewriter.script.textOf(node.right))
      const assignment = `${rewriter.print(node.left)} = ${source} = ${rewriter.value(node.right)}`
      return `(${[assignment, ...restCalls(node.left, source, rewriter), source].join(', ')})`
    }
    case 'ForOfStatement':
      return forOf(node, rewriter)
    case 'Identifier':
    case 'MemberExpression':
      if (node.type === 'MemberExpression' && isListMethod(staticKey(node) ?? '') && callOf(node, rewriter))
        return onOtherReceiver(node, WITH_LIST_METHODS, rewriter)
      return isCopyingFunction(node, rewriter)
        ? rewriter.hoist(callTo('keepingLayouts', rewriter.splice(node)), rewriter.script.textOf(node))
        : undefined
    default:
      return undefined
  }
}

function isSpread(node: AnyNode | null): node is SpreadElement {
  return node?.type === 'SpreadElement'
}

function isCopyingFunction(node: AnyNode, rewriter: Rewriter): boolean {
  const { lookup, script } = rewriter
  const user = script.userOf(node)!
  if (user.type === 'MemberExpression' || script.written.has(node)) return false
  if (node.type === 'Identifier') {
    const meaning = lookup.meaningAt(script, node)
    return meaning === 'lodash'
      ? COPYING_LODASH.test(node.name)
      : meaning === 'global' && node.name === 'structuredClone'
  }
  if (node.type !== 'MemberExpression') return false
  if (isGlobalMember(node, 'Object', 'assign', rewriter)) return true
  return lookup.meaningAt(script, node.object) === 'lodash' && COPYING_LODASH.test(staticKey(node) ?? '')
}

/** Prints a literal with its spread values caught, and calls `finish` only if one of them has a layout. */
function withSources(
  node: ObjectExpression | ArrayExpression,
  finish: 'spreadObject' | 'spreadArray',
  parts: string[],
  printOther: (child: AnyNode) => string,
  rewriter: Rewriter,
): string {
  const checks: string[] = []
  const literal = rewriter.splice(node, (child) => {
    if (!isSpread(child)) return printOther(child)
    const source = rewriter.temporary(rewriter.script.textOf(child.argument))
    parts.push(`[${source}]`)
    checks.push(callTo('hasLayout', source))
    return `...(${source} = ${rewriter.value(child.argument)})`
  })
  const copy = rewriter.temporary()
  return `(${copy} = ${literal}, ${checks.join(' || ')} ? ${callTo(finish, copy, `[${parts.join(', ')}]`)} : ${copy})`
}

/** `{...source, a: 1, b: 2}`, if that is the literal's form. */
function extension(node: ObjectExpression, rewriter: Rewriter): string | undefined {
  const [first, ...others] = node.properties
  const fields = others.flatMap((member) => {
    const key = member.type === 'Property' && !isFunction(member.value) ? staticKey(member) : undefined
    return key === undefined || key === '__proto__'
      ? []
      : [{ key: JSON.stringify(key), value: (member as Property).value }]
  })
  if (!isSpread(first!) || fields.length < others.length) return undefined
  const [source, copy] = [rewriter.temporary(), rewriter.temporary()]
  const spreadsSlowly = fields.length > 0 && Number.parseInt(process.versions.v8) < 13
  const keys = rewriter.hoist(`[${fields.map(({ key }) => key).join(', ')}]`)
  const steps = [
    `${source} = ${rewriter.value(first.argument)}`,
    `${copy} = ${spreadsSlowly ? callTo('shallowCopy', source) : `{...${source}}`}`,
    ...fields.map(({ key, value }) => `${copy}[${key}] = ${rewriter.value(value)}`),
    `${callTo('hasLayout', source)} ? ${callTo('extendObject', copy, source, keys)} : ${copy}`,
  ]
  return `(${steps.join(', ')})`
}

function spreadObject(node: ObjectExpression, rewriter: Rewriter): string {
  const members: string[] = []
  const printProperty = (property: AnyNode): string => {
    if (property.type !== 'Property' || !property.computed) {
      members.push(JSON.stringify(staticKey(property as never) ?? ''))
      return rewriter.print(property)
    }
    const key = rewriter.temporary()
    members.push(`\`\${typeof ${key} === 'symbol' ? '' : ${key}}\``)
    return rewriter.splice(property, (child) =>
      child === property.key ? `${key} = ${rewriter.value(child)}` : rewriter.print(child),
    )
  }
  return withSources(node, 'spreadObject', members, printProperty, rewriter)
}

function spreadArray(node: ArrayExpression, rewriter: Rewriter): string | undefined {
  if (node.elements.includes(null)) return undefined
  const parts: string[] = []
  const printElement = (element: AnyNode): string => {
    parts.push('1')
    return rewriter.print(element)
  }
  return withSources(node, 'spreadArray', parts, printElement, rewriter)
}

function hasRest(pattern: AnyNode | null): boolean {
  switch (pattern?.type) {
    case 'ObjectPattern':
      return pattern.properties.some((each) => each.type === 'RestElement' || hasRest(each.value))
    case 'ArrayPattern':
      return pattern.elements.some((each) => each?.type === 'RestElement' || hasRest(each))
    case 'AssignmentPattern':
      return hasRest(pattern.left)
    default:
      return false
  }
}

/** The calls that give each rest in a pattern the layout of the value that it was taken from. */
function restCalls(pattern: AnyNode | null, source: string, rewriter: Rewriter): string[] {
  const callFor = ({ argument }: { argument: AnyNode }, ...skipped: number[]): string[] =>
    argument.type === 'Identifier' ? [callTo('rest', rewriter.print(argument), source, ...skipped)] : []
  switch (pattern?.type) {
    case 'ObjectPattern':
      return pattern.properties.flatMap((property) => {
        if (property.type === 'RestElement') return callFor(property)
        const key = staticKey(property)
        return key === undefined
          ? []
          : restCalls(property.value, `${source}?.[${JSON.stringify(key)}]`, rewriter)
      })
    case 'ArrayPattern':
      return pattern.elements.flatMap((element, index) =>
        element?.type === 'RestElement'
          ? callFor(element, index)
          : restCalls(element, `${source}?.[${index}]`, rewriter),
      )
    case 'AssignmentPattern':
      return restCalls(pattern.left, source, rewriter)
    default:
      return []
  }
}

/** The declarators for `pattern = value`. */
function declarator(pattern: AnyNode, value: string, rewriter: Rewriter): string {
  const source = rewriter.temporary('the value')
  const calls = restCalls(pattern, source, rewriter).map((call) => `${rewriter.freshName()} = ${call}`)
  return [`${rewriter.print(pattern)} = (${source} = ${value})`, ...calls].join(', ')
}

function forOf(node: ForOfStatement, rewriter: Rewriter): string | undefined {
  const { left } = node
  if (left.type !== 'VariableDeclaration' || !hasRest(left.declarations[0]!.id)) return undefined
  const item = rewriter.freshName()
  const declaration = `${left.kind} ${declarator(left.declarations[0]!.id, item, rewriter)};`
  const head = `for ${node.await ? 'await ' : ''}(const ${item} of ${rewriter.value(node.right)})`
  return `${head} { ${declaration} ${rewriter.print(node.body)} }`
}

/** Parameters from the first with a rest are taken apart in the body, where their sources have names. */
function printFunction(node: FunctionNode, rewriter: Rewriter): string {
  const first = node.params.findIndex(hasRest)
  const moved = new Map(
    (first < 0 ? [] : node.params.slice(first)).map((each) => [each as AnyNode, rewriter.freshName()]),
  )
  return rewriter.splice(node, (child) => {
    if (child === node.body)
      return rewriter.body(() => prologue(moved, rewriter) + statementsOf(node, rewriter))
    const name = moved.get(child)
    if (name === undefined) return rewriter.print(child)
    // A default stays a default, since it decides the function's length.
    return child.type === 'RestElement'
      ? `...${name}`
      : child.type === 'AssignmentPattern'
        ? `${name} = undefined`
        : name
  })
}

function prologue(moved: ReadonlyMap<AnyNode, string>, rewriter: Rewriter): string {
  let code = ''
  for (const [parameter, name] of moved) {
    const [pattern, value] =
      parameter.type === 'AssignmentPattern'
        ? [parameter.left, `${name} === undefined ? ${rewriter.value(parameter.right)} : ${name}`]
        : [parameter.type === 'RestElement' ? parameter.argument : parameter, name]
    code += `var ${declarator(pattern, value, rewriter)}; `
  }
  return code
}

function statementsOf({ body }: FunctionNode, rewriter: Rewriter): string {
  return body.type === 'BlockStatement'
    ? rewriter.print(body).slice(1, -1)
    : `return ${rewriter.value(body)};`
}
