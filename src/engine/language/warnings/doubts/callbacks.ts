/** Calls of lodash and of list methods that lack their list or their function. */
import type { AnyNode } from 'acorn'
import { pureFunction, pureMethod } from '../../analysis/pure-names.ts'
import { lodashNames } from '../../lodash-names.ts'
import type { Script } from '../../text/script.ts'
import {
  calledMethod,
  DOT,
  isDotChain,
  isFunction,
  isWithin,
  spliced,
  staticKey,
  stringIn,
} from '../../text/tree.ts'
import { quoted, writing } from '../adviser.ts'
import { aggregatorCalled, type Check, type Doubt } from './doubt.ts'

/** jq's `map(.a)` and `has("a")`, and fx's `sortBy(e => e.a)`, which lodash would answer as if for no value. */
const missingSubject: Doubt = (node, check) => {
  const name = lodashCalled(node, check)
  if (node.type !== 'CallExpression' || name === undefined || node.arguments.length !== 1) return undefined
  const [argument] = node.arguments
  if (stringIn(argument) !== undefined && /^(?:has|get|includes|startsWith|endsWith|split|join)$/.test(name))
    return {
      problem: `${name}() takes the value to look at first`,
      ...writing(node, `${name}(., ${check.script.textOf(argument)})`),
    }
  // `sortBy(.tags)` is right for a list, so that is left to the judge of its value.
  const isCallback = isFunction(argument) || (name === 'map' && dotsIn(argument, check.script).length > 0)
  if (!isCallback || pureFunction(`_.${name}`)?.callback !== 1) return undefined
  const isSelection = argument.type === 'CallExpression' && check.script.textOf(argument.callee) === 'select'
  const body = isSelection ? (argument.arguments[0] ?? argument) : argument
  const callback = isFunction(body) ? quoted(body, check) : asCallback(body, check.script)
  const verb = /^(?:sortBy|countBy|uniqBy)$/.test(name) ? `, or else the verb, as in ${name} .a` : ''
  return {
    problem: `${name}() takes a list first`,
    remedy: `Write ${isSelection ? 'filter' : name}(., ${callback}) if the record is the list${verb}`,
  }
}

/** `maxBy(.features, .properties.mag)` and `.items.map(.name)`. */
const fieldAsCallback: Doubt = (node, check) => {
  if (node.type !== 'CallExpression') return undefined
  const name = lodashCalled(node, check)
  const method = calledMethod(node)?.name
  const position = name
    ? /By$|^(?:map|flatMap|filter|find|some|every|reject|partition)$/.test(name) && 1
    : method !== undefined && pureMethod(method)?.callback === 0 && 0
  const argument = position === false ? undefined : node.arguments[position]
  if (!argument) return undefined
  // A field may rightly hold what lodash's `filter` and its like take in a function's place.
  const takesPattern = name !== undefined && !/By$|[mM]ap$/.test(name)
  const isField = argument.type === 'MemberExpression' && isDotChain(argument) && !takesPattern
  const isComputed = argument.type === 'BinaryExpression' && isDotChain(argument.left)
  if (!isField && !isComputed) return undefined
  return {
    problem: `the dot in ${quoted(argument, check)} is the record, and not an item of the list`,
    ...writing(argument, asCallback(argument, check.script)),
  }
}

/** `_.sum(.list)`. */
const recordAsLodash: Doubt = (node, { script, lookup }) => {
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined
  if (script.textOf(node.callee.object) !== '_' || !lookup.isRecord(script, node.callee.object))
    return undefined
  const name = staticKey(node.callee) ?? ''
  const isMethod = [[], '', 0, new Date(0), new Map(), new Set()].some((value) => name in Object(value))
  if (isMethod || !lodashNames().has(name)) return undefined
  return {
    problem: '"_" is the record here, and lodash only in a function',
    remedy: `Write ${name}(…) without it`,
    rewrite: [node.callee, name],
  }
}

export const CALLBACKS = { missingSubject, fieldAsCallback, recordAsLodash }

function lodashCalled(node: AnyNode, check: Check): string | undefined {
  return aggregatorCalled(node, check) ? undefined : check.lookup.lodashCalled(check.script, node)
}

/** `f => f.a` for `.a`. */
function asCallback(node: AnyNode, script: Script): string {
  const isTaken = (name: string): boolean =>
    script.nodes.some((each) => each.type === 'Identifier' && each.name === name)
  const name = ['f', 'item', 'each'].find((each) => !isTaken(each))
  const print = (part: AnyNode): string => {
    if (part.type === 'Identifier' && part.name === DOT) return name!
    return spliced(script.text, part, print)
  }
  return `${name} => ${node.type === 'ObjectExpression' ? `(${print(node)})` : print(node)}`
}

function dotsIn(node: AnyNode, script: Script): AnyNode[] {
  return script.free.filter((each) => each.name === DOT && isWithin(each, node))
}
