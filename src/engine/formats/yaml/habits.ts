/** How a document is written, so that what is added to it looks the same. */
import { lineStartOf } from '../editing/spans.ts'
import type { Entry, YamlNode } from './nodes.ts'
import type { PrintStyle } from './printer.ts'
import { stringText } from './scalars.ts'

export function columnOf(text: string, offset: number): number {
  return offset - lineStartOf(text, offset)
}

/** The indents of the first mapping and the first list that stand under a key in `node`. */
export function indentsIn(text: string, node: YamlNode): Partial<Pick<PrintStyle, 'step' | 'listStep'>> {
  const found: { step?: string; listStep?: string } = {}
  const pending = [node]
  for (const parent of pending) {
    for (const { key, node: child } of parent.entries ?? []) {
      if (child.form !== 'block') continue
      pending.push(child)
      if (!key) continue
      const step = ' '.repeat(Math.max(0, columnOf(text, child.start) - columnOf(text, parent.start)))
      found[Array.isArray(child.value) ? 'listStep' : 'step'] ??= step
    }
    if (found.step !== undefined && found.listStep !== undefined) break
  }
  return found
}

/** The quotes that all strings among `nodes` have, if they are not only there because they must be. */
export function quotesOf(nodes: readonly YamlNode[]): 'single' | 'double' | undefined {
  const strings = nodes.filter(({ value, form }) => typeof value === 'string' && form !== 'alias')
  const form = strings[0]?.form
  if ((form !== 'single' && form !== 'double') || strings.some((each) => each.form !== form)) return undefined
  return strings.some(({ source }) => stringText(source, false) === source) ? form : undefined
}

/** An item's string takes the quotes of its neighbours even where those need them. */
export function valueQuotesOf(entries: readonly Entry[]): 'single' | 'double' | undefined {
  const nodes = entries.map(({ node }) => node)
  const last = nodes.findLast(({ value }) => typeof value === 'string')
  if (entries[0]?.key || !last) return quotesOf(nodes)
  const isShared = nodes.every(({ value, form }) => typeof value !== 'string' || form === last.form)
  return isShared && (last.form === 'single' || last.form === 'double') ? last.form : undefined
}
