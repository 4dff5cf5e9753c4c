/** Advice for text that was to be a number: by an option where one would do it, and always by `Number()`. */
import type { AnyNode } from 'acorn'
import type { Fix } from '../../model/watch.ts'
import type { Script } from '../text/script.ts'
import { bare, calledMethod, splitMembers, staticKey } from '../text/tree.ts'
import type { Advice, Situation } from './adviser.ts'

/** An expression, and the decimal string that it gave. */
export type Decimal = readonly [node: AnyNode, text: string]

const MAKES_TEXT =
  /^(?:split|match|matchAll|exec|slice|substring|substr|replace|replaceAll|trim|toFixed|parse)$/

export function asNumbers(
  decimals: readonly Decimal[],
  rewrite: NonNullable<Advice['rewrite']>,
  situation: Situation,
): Pick<Advice, 'remedy' | 'rewrite' | 'fix'> {
  const { script, lookup, options } = situation
  const given = (options.arg ?? []).filter(([name]) =>
    decimals.some(
      ([node, text]) => isArgument(node, situation) && script.textOf(node) === name && isJson(text),
    ),
  )
  const cells = decimals.filter((decimal) => isCell(decimal, situation))
  // Beside a number, `<` and its like convert a cell themselves.
  const needsCells = given.length === 0 || !/[<>]/.test(operatorOf(rewrite[0]))
  const flags = given.map(([name]) => `--argjson ${name} in place of --arg`)
  if (needsCells && cells.length > 0) flags.unshift('--numbers')
  const suffices = needsCells ? given.length + cells.length === decimals.length : lookup.args.size > 0
  if (!suffices || flags.length === 0) return { remedy: `Write ${rewrite[1]}`, rewrite }
  const fix: Fix = {
    options: {
      ...(flags[0] === '--numbers' && { numbers: true }),
      ...(given.length > 0 && {
        arg: options.arg!.filter((pair) => !given.includes(pair)),
        argjson: [...(options.argjson ?? []), ...given],
      }),
    },
  }
  return { remedy: `Pass ${flags.join(' and ')}, or write ${rewrite[1]}`, fix }
}

function operatorOf(node: AnyNode): string {
  return node.type === 'BinaryExpression' ? node.operator : ''
}

function isArgument(node: AnyNode, { script, lookup }: Situation): boolean {
  return lookup.meaningAt(script, node) === 'argument'
}

function isJson(text: string): boolean {
  return /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text)
}

/** Whether the value is likely to come straight from the input, in a form that `--numbers` converts. */
function isCell([node, text]: Decimal, { script, lookup, readsCells }: Situation): boolean {
  if (!readsCells || /^[+-]?0\d/.test(text)) return false
  const inner = bare(node)
  const { root, members } = splitMembers(inner.type === 'LogicalExpression' ? inner.left : inner)
  const meaning = lookup.meaningAt(script, root)
  if (
    !/^(?:Identifier|ThisExpression)$/.test(root.type) ||
    /argument|helper|context|global/.test(meaning ?? '')
  )
    return false
  const makers = lookup.scripts.filter(makesText)
  const key = members.length === 1 ? staticKey(members[0]) : undefined
  if (key === undefined || /^\d+$/.test(key)) return makers.length === 0
  return !makers.some((maker) => maker.nodes.some((each) => defines(each, key, maker)))
}

function makesText(script: Script): boolean {
  return script.nodes.some((node) => MAKES_TEXT.test(calledMethod(node)?.name ?? ''))
}

function defines(node: AnyNode, key: string, script: Script): boolean {
  if (node.type === 'Literal') return node.regex?.pattern.includes(`<${key}>`) ?? false
  const isDefinition =
    node.type === 'Property' || (node.type === 'MemberExpression' && script.written.has(node))
  return isDefinition && staticKey(node) === key
}
