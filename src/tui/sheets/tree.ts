import type { Step } from '../../engine/model/path.ts'
import { isFields } from '../../engine/values/layout.ts'
import type { Sample } from '../model/protocol.ts'
import { plural } from '../model/wording.ts'
import { clip, spaces, span, widthOf, type Line } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'
import { idBelow, ROOT_ID, type Folds } from './folds.ts'
import { layOut, type Sheet, type Viewport } from './sheet.ts'
import { childOf, jsonOf, scalarSpan, stepsOf, summaryOf, valueOf, type Found } from './values.ts'

// A record of up to this many characters starts unfolded. A longer one starts as an outline.
const SMALL_RECORD = 1200

export interface TreeNode {
  readonly id: string
  readonly parent: TreeNode | undefined
  /** For a record, its number. */
  readonly step: Step
  readonly depth: number
  readonly found: Found
  /** Absent if there is nothing to fold. */
  readonly open?: boolean
  /** The record was clipped inside this node. */
  readonly unfinished: boolean
}

export interface TreeSheet extends Sheet {
  readonly nodes: readonly TreeNode[]
}

export function treeSheet(samples: readonly Sample[], folds: Folds): TreeSheet {
  const nodes = visibleNodes(samples, folds)
  const numberWidth = String(samples.length).length
  return {
    nodes,
    length: nodes.length,
    columnsAt: () => 1,
    linesAt: (row, viewport) => layOut(lineOf(nodes[row], numberWidth, viewport), viewport),
    textsAt: (row) => [searchableText(nodes[row])],
    targetAt: (row) => ({ path: pathOf(nodes[row]), found: nodes[row].found }),
  }
}

export function isTree(sheet: Sheet): sheet is TreeSheet {
  return 'nodes' in sheet
}

function visibleNodes(samples: readonly Sample[], folds: Folds): TreeNode[] {
  const nodes: TreeNode[] = []
  const add = (place: Omit<TreeNode, 'id' | 'open'>, isSmall: boolean, inherited?: boolean): void => {
    const { value } = place.found
    const id = idBelow(place.parent?.id ?? ROOT_ID, place.step)
    const fold = folds.get(id)
    const steps = stepsOf(value)
    const startsOpen = place.depth === 0 || (isSmall && !isListOfScalars(value))
    const open = steps.length === 0 ? undefined : (fold?.open ?? inherited ?? startsOpen)
    const node = { ...place, id, open }
    nodes.push(node)
    for (const step of open ? steps : []) {
      const unfinished = node.unfinished && step === steps.at(-1)
      const below = { parent: node, step, depth: node.depth + 1, found: childOf(value, step)!, unfinished }
      add(below, isSmall, fold?.openBelow ?? inherited)
    }
  }
  samples.forEach((sample, index) => {
    const found = { value: valueOf(sample) }
    const place = { parent: undefined, step: index + 1, depth: 0, found, unfinished: !!sample.clipped }
    add(place, sample.json.length <= SMALL_RECORD, folds.get(ROOT_ID)?.openBelow)
  })
  return nodes
}

function isListOfScalars(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item !== 'object' || item === null)
}

function pathOf(node: TreeNode): Step[] {
  return node.parent ? [...pathOf(node.parent), node.step] : []
}

function searchableText({ step, found, open }: TreeNode): string {
  return (typeof step === 'string' ? `${step}: ` : '') + (open === undefined ? jsonOf(found) : '')
}

function lineOf(node: TreeNode, numberWidth: number, { width, wraps }: Viewport): Line {
  const { step, depth, open } = node
  const marker = span(open === undefined ? '  ' : open ? '▾ ' : '▸ ', THEME.quiet)
  const start = [spaces(Math.min(2 * depth, width >> 1)), marker]
  const content = contentOf(node)
  if (typeof step === 'number')
    return [
      ...start,
      span(`${step} `.padEnd(depth > 0 || open ? 0 : numberWidth + 1), THEME.quiet),
      ...content,
    ]
  // A long key leaves some room for its value.
  const room = width - widthOf(start) - 2
  const keyWidth = wraps ? Infinity : room - Math.min(widthOf(content, room), Math.floor(room * 0.4))
  return [...start, ...clip([span(step || '""', THEME.key)], keyWidth), span(': ', THEME.quiet), ...content]
}

function contentOf({ found, open, unfinished }: TreeNode): Line {
  const { value } = found
  if (typeof value !== 'object' || value === null) return [scalarSpan(found)]
  if (!open) return summaryOf(found, unfinished)
  const size = plural(stepsOf(value).length, isFields(value) ? 'field' : 'item')
  const inside = unfinished ? `${size} so far` : size
  return [span(isFields(value) ? `{${inside}}` : `[${inside}]`, THEME.quiet)]
}
