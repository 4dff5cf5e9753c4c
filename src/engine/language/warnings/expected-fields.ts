/** The fields that a text reads without being prepared for their absence. */
import type { AnyNode, ObjectPattern } from 'acorn'
import type { Role } from '../../model/scope.ts'
import { startsWith, type FieldPath } from '../../model/traits.ts'
import type { ExpectedField } from '../../model/watch.ts'
import { changedBy } from '../text/changes.ts'
import type { Lookup } from '../text/lookup.ts'
import { functionOf, isCondition, recordTest } from '../text/record-parts.ts'
import type { Script } from '../text/script.ts'
import { bare, calledMethod, fanOf, staticKey, stringIn } from '../text/tree.ts'

const TESTS_PRESENCE =
  /^(?:Array\.isArray|Number\.is\w+|(?:_\.)?(?:is[A-Z]\w+|defaultTo|castArray|toArray)|overlay)$/
const TESTS_KEY = /^(?:Object\.hasOwn|Reflect\.has|(?:_\.)?has)$/

interface Use {
  readonly path: FieldPath
  /** The expression or pattern whose value is that of the path. */
  readonly node: AnyNode
}

export function expectedFields(script: Script, lookup: Lookup, role: Role): ExpectedField[] {
  const uses = usesOfRecord(script, lookup, role === 'reducer' ? 1 : 0)
  const optional = uses.flatMap((use) => allowedToLack(use, script, role === 'test'))
  const written = uses.flatMap(({ path, node }) => {
    const user = userOfValue(node, script)
    // Keys that the text does not spell out may be added: `x[name] = 1`, `Object.assign(x, more)`.
    const change = user.type === 'MemberExpression' ? script.userOf(user)! : user
    const addsKeys = !calledMethod(change) || /assign/.test(script.textOf(change))
    if (addsKeys && changedBy(change, script).includes(node)) return [{ path, end: change.end }]
    return script.written.has(node) ? [{ path, end: user.end }] : []
  })
  const isExcused = ({ path, node }: Use): boolean =>
    path.length === 0 ||
    script.written.has(node) ||
    script.written.has(userOfValue(node, script)) ||
    // A path that matches nothing has a warning of its own.
    fanOf(userOfValue(node, script)) !== undefined ||
    optional.some((each) => startsWith(path, each)) ||
    written.some(
      (each) => each.end <= node.start && (startsWith(path, each.path) || startsWith(each.path, path)),
    )
  return uses.filter((use) => !isExcused(use)).map((use) => withLookalikes(use, script))
}

function usesOfRecord(script: Script, lookup: Lookup, position: number): Use[] {
  const isRecord = recordTest(script, lookup, position)
  const whole = functionOf(script)?.params[position]
  const uses = script.nodes.filter(isRecord).map((node) => longestUse({ path: [], node }, script))
  const unpacked = uses.flatMap(({ path, node }) => {
    const user = userOfValue(node, script)
    return user.type === 'VariableDeclarator' && user.id.type === 'ObjectPattern'
      ? usesOfPattern(user.id, path, script)
      : []
  })
  return [...uses, ...unpacked, ...(whole?.type === 'ObjectPattern' ? usesOfPattern(whole, [], script) : [])]
}

/** Follows the members that are written out, up to a method or a computed key. */
function longestUse(use: Use, script: Script): Use {
  const member = userOfValue(use.node, script)
  if (member.type !== 'MemberExpression' || bare(member.object) !== use.node || fanOf(member)) return use
  const key = staticKey(member)
  const caller = userOfValue(member, script)
  const isMethod = caller.type === 'CallExpression' && bare(caller.callee) === member
  const isGuarded = member.optional && use.path.length > 0
  return key === undefined || isMethod || isGuarded
    ? use
    : longestUse({ path: [...use.path, key], node: member }, script)
}

function usesOfPattern(pattern: ObjectPattern, outer: FieldPath, script: Script): Use[] {
  return pattern.properties.flatMap((property) => {
    const key = property.type === 'Property' ? staticKey(property) : undefined
    if (property.type !== 'Property' || key === undefined) return []
    const [path, { value }] = [[...outer, key], property]
    if (value.type === 'ObjectPattern') return usesOfPattern(value, path, script)
    const binding = script.bindingOf(value)
    if (!binding || binding.reassigned) return []
    return script.nodes
      .filter((node) => node !== value && script.bindingOf(node) === binding)
      .map((node) => longestUse({ path, node }, script))
  })
}

function userOfValue(node: AnyNode, script: Script): AnyNode {
  const user = script.userOf(node)!
  return user.type === 'ChainExpression' ? userOfValue(user, script) : user
}

/** The paths whose absence this use shows the text to expect. */
function allowedToLack({ path, node }: Use, script: Script, isTest: boolean): FieldPath[] {
  const key = keyAskedOf(node, script)
  if (key !== undefined) return [[...path, key]]
  return path.length > 0 && (isCondition(node, script, isTest) || isPresenceTested(node, script))
    ? [path]
    : []
}

/** The `"a"` of `"a" in node` and its like. */
function keyAskedOf(node: AnyNode, script: Script): string | undefined {
  const user = userOfValue(node, script)
  if (user.type === 'BinaryExpression') return user.operator === 'in' ? stringIn(user.left) : undefined
  if (user.type === 'CallExpression')
    return TESTS_KEY.test(script.textOf(user.callee)) ? stringIn(user.arguments[1]) : undefined
  const call = script.userOf(user)
  const asks = call?.type === 'CallExpression' && calledMethod(call)?.name === 'hasOwnProperty'
  return asks ? stringIn(call.arguments[0]) : undefined
}

function isPresenceTested(node: AnyNode, script: Script): boolean {
  const user = userOfValue(node, script)
  switch (user.type) {
    case 'LogicalExpression':
      return true
    case 'UnaryExpression':
      return user.operator === 'typeof'
    case 'MemberExpression':
      return user.optional && bare(user.object) === node
    case 'SpreadElement':
      return script.userOf(user)!.type === 'ObjectExpression'
    case 'CallExpression':
      return TESTS_PRESENCE.test(script.textOf(user.callee))
    case 'BinaryExpression': {
      const other = script.textOf(bare(user.left) === node ? user.right : user.left)
      const isLoose = user.operator === '==' || user.operator === '!='
      return (
        /^[=!]=/.test(user.operator) &&
        (/^(?:undefined|void 0)$/.test(other) || (isLoose && other === 'null'))
      )
    }
    default:
      return false
  }
}

function withLookalikes({ path, node }: Use, script: Script): ExpectedField {
  const rest = node.type === 'MemberExpression' && /^(?:-[\w$]+)+/.exec(script.text.slice(node.end))
  return rest ? { path, lookalikes: [path.with(-1, path.at(-1) + rest[0])] } : { path }
}
