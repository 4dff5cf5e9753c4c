import type { Step } from '../../engine/model/path.ts'
import { isFields } from '../../engine/values/layout.ts'
import type { Sample } from '../model/protocol.ts'
import { plural } from '../model/wording.ts'
import { clipMiddle, spaces, span, widthOf, type Line } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'
import { idBelow, ROOT_ID, type Folds } from './folds.ts'
import { nodeText } from './search.ts'
import { layOut, type Sheet, type Viewport } from './sheet.ts'
import { childOf, isScalar, scalarSpan, stepsOf, summaryOf, valueOf, type Found } from './values.ts'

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

/** `start` is how many records come before the first. */
export function treeSheet(samples: readonly Sample[], start: number, folds: Folds): TreeSheet {
  const nodes = visibleNodes(samples, start, folds)
  const numberWidth = String(start + samples.length).length
  const recordOf = (node: TreeNode): number =>
    node.parent ? recordOf(node.parent) : Number(node.step) - 1 - start
  return {
    nodes,
    length: nodes.length,
    columnsAt: () => 1,
    linesAt: (row, viewport) => layOut(lineOf(nodes[row], numberWidth, viewport), viewport),
    textAt: (row) => nodeText(nodes[row].step, nodes[row].found),
    recordAt: (row) => recordOf(nodes[row]),
    rowOf: (record) => nodes.findIndex(({ depth, step }) => depth === 0 && step === start + record + 1),
    targetAt: (row) => ({ path: pathOf(nodes[row]), found: nodes[row].found }),
  }
}

export function isTree(sheet: Sheet): sheet is TreeSheet {
  return 'nodes' in sheet
}

function visibleNodes(samples: readonly Sample[], start: number, folds: Folds): TreeNode[] {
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
    const place = {
      parent: undefined,
      step: start + index + 1,
      depth: 0,
      found,
      unfinished: !!sample.clipped,
    }
    add(place, sample.json.length <= SMALL_RECORD, folds.get(ROOT_ID)?.openBelow)
  })
  return nodes
}

function isListOfScalars(value: unknown): boolean {
  return Array.isArray(value) && value.every(isScalar)
}

function pathOf(node: TreeNode): Step[] {
  return node.parent ? [...pathOf(node.parent), node.step] : []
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
  return [
    ...start,
    ...clipMiddle([span(step || '""', THEME.key)], keyWidth),
    span(': ', THEME.quiet),
    ...content,
  ]
}

function contentOf({ found, open, unfinished }: TreeNode): Line {
  const { value } = found
  if (typeof value !== 'object' || value === null) return [scalarSpan(found)]
  if (!open) return summaryOf(found, unfinished)
  const size = plural(stepsOf(value).length, isFields(value) ? 'field' : 'item')
  const inside = unfinished ? `${size} so far` : size
  return [span(isFields(value) ? `{${inside}}` : `[${inside}]`, THEME.quiet)]
}
