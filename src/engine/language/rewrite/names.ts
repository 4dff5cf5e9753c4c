/** The rule for the record's names, chains that start with a dot, and variables that stages share. */
import type { AnyNode, Identifier, MemberExpression } from 'acorn'
import { callTo, RUNTIME } from '../runtime/runtime.ts'
import { bare, isDotChain, numberIn, staticKey } from '../text/tree.ts'
import type { Rewriter, Rule } from './rewriter.ts'

export const rewriteNames: Rule = (node, rewriter) => {
  switch (node.type) {
    case 'ThisExpression':
      return rewriter.isRecord(node) ? rewriter.record : undefined
    case 'Identifier':
      return name(node, rewriter)
    case 'MemberExpression':
      return isDotChain(node) ? optionalMember(node, rewriter) : undefined
    case 'Property': {
      if (!node.shorthand) return undefined
      const [key, value] = [rewriter.script.textOf(node.key), rewriter.print(node.value)]
      return value === rewriter.script.textOf(node.value) ? value : `${key}: ${value}`
    }
    case 'UnaryExpression': {
      const operand = bare(node.argument)
      if (node.operator !== 'typeof' || !isPrivateVariable(operand, rewriter)) return undefined
      return `${RUNTIME}.variables.typeOf(${JSON.stringify((operand as Identifier).name)})`
    }
    case 'ImportExpression':
      return callTo('import', rewriter.value(node.source))
    default:
      return undefined
  }
}

function isPrivateVariable(node: AnyNode, rewriter: Rewriter): boolean {
  const isVariable = rewriter.lookup.meaningAt(rewriter.script, node) === 'variable'
  return isVariable && !rewriter.setup.isGlobalVariable((node as Identifier).name)
}

function name(node: Identifier, rewriter: Rewriter): string | undefined {
  if (isPrivateVariable(node, rewriter)) return `${RUNTIME}.variables.values.${node.name}`
  if (rewriter.lookup.isSelector(rewriter.script, node)) return `${node.name}.later`
  return rewriter.isRecord(node) ? rewriter.record : undefined
}

/** The code for a member that is about to be indexed. In XML, a lone element counts as an array of one. */
export function listIn(holder: string, key: string, node: AnyNode, rewriter: Rewriter): string {
  const list = `Array.isArray(a) || !${callTo('isLoneItem', 'holder', 'a')} ? a : [a]`
  const code = `(holder) => { const a = holder?.[${key}]; return ${list} }`
  return `${rewriter.hoist(code, rewriter.script.textOf(node))}(${holder})`
}

function optionalMember(node: MemberExpression, rewriter: Rewriter): string {
  const key = node.computed ? `[${rewriter.print(node.property)}]` : rewriter.script.textOf(node.property)
  const list = bare(node.object)
  const name =
    list.type === 'MemberExpression' && numberIn(node.property) !== undefined ? staticKey(list) : undefined
  const object =
    list.type === 'MemberExpression' && name !== undefined
      ? listIn(rewriter.print(list.object), JSON.stringify(name), list, rewriter)
      : rewriter.print(node.object)
  const code = `${object}?.${key}`
  const user = rewriter.script.parentOf(node)!.type
  return user === 'NewExpression' || user === 'TaggedTemplateExpression' ? `(${code})` : code
}
