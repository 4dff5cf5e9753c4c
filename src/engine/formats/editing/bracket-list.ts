/**
 * Rearranges entries between brackets: JSON's, YAML's flow collections, and TOML's arrays and inline tables.
 *
 * The gap between two entries is cut into parts, which either travel with an entry or stay in their place:
 *
 *     1  , // one ⏎ // loose ⏎ ⏎   // two ⏎   2
 *      └┘ └─────┘ └──────────┘└──┘└─────────┘
 *     pad  trail     loose    space   lead
 */
import type { Span } from '../../model/editing.ts'
import type { Wanted } from './line-list.ts'
import { edited, indentAt } from './spans.ts'

export interface BracketRules {
  /** Finds comments and commas. It has the `g` flag. */
  readonly marks: RegExp
  /** What follows a comma where the list itself does not tell. */
  readonly space: string
}

interface Gap {
  readonly pad: string
  readonly hasComma: boolean
  readonly trail: string
  readonly loose: string
  readonly space: string
  readonly lead: string
}

/** The new text of `list`, whose span takes in its brackets. */
export function relistBrackets(
  text: string,
  list: Span,
  entries: readonly Span[],
  wanted: readonly Wanted[],
  rules: BracketRules,
): string {
  if (wanted.length === entries.length && wanted.every(({ from }, index) => from === index))
    return edited(
      text,
      entries.map(({ start, end }, index) => ({ start, end, text: wanted[index].text })),
      list,
    )

  const gaps = [...entries, undefined].map((entry, index) =>
    gapOf(text.slice(entries[index - 1]?.end ?? list.start + 1, entry?.start ?? list.end - 1), rules, !entry),
  )
  const closing = gaps.at(-1)!
  const indent = entryIndent(text, list, entries)
  const lineBreak = indent === undefined ? firstBreakIn(closing) : `\n${indent}`
  const usualSpace =
    entries.length > 1 ? gaps.at(-2)!.space : isBroken(gaps[0].space) ? lineBreak : rules.space
  const usualPad = entries.length > 1 && gaps[1].pad.trim() === '' ? gaps[1].pad : ''
  const { slots, lastLoose } = slotsFor(gaps, wanted)

  let result = text[list.start] + gaps[0].trail
  let needsBreak = endsInLineComment(gaps[0].trail)
  let slot = 0
  wanted.forEach(({ from, text: own }, index) => {
    const place = from === undefined ? undefined : slots[slot++]
    const lead = from === undefined ? '' : gaps[from].lead
    const space =
      index === 0 && entries.length > 0 ? gaps[0].space : slot > 1 ? (place?.space ?? usualSpace) : usualSpace
    const mustBreak = needsBreak || Boolean(place?.loose) || isBroken(lead)
    result += (place?.loose ?? '') + (mustBreak && !isBroken(space) ? lineBreak : space) + lead + own

    const after = from === undefined ? undefined : gaps[from + 1]
    const pad = after?.hasComma ? after.pad : usualPad
    const hasComma = index < wanted.length - 1 || closing.hasComma
    result += (hasComma ? `${pad},` : pad.trim() && pad) + (after?.trail ?? '')
    needsBreak = endsInLineComment(after?.trail ?? '')
  })
  const rest = lastLoose + closing.loose + closing.space + closing.lead
  if (wanted.length === 0 && (gaps[0].trail + rest).trim() === '')
    return text[list.start] + text[list.end - 1]
  return result + (needsBreak && !isBroken(rest) ? lineBreak : '') + rest + text[list.end - 1]
}

/** The indent of the entries, if they have lines of their own. */
export function entryIndent(text: string, list: Span, entries: readonly Span[]): string | undefined {
  const startsLine = ({ start }: Span, index: number): boolean =>
    isBroken(text.slice(entries[index - 1]?.end ?? list.start, start))
  const entry = entries.findLast(startsLine)
  return entry && indentAt(text, entry.start)
}

/** For a list in which no entry starts a line: in line with its comments, or inside its closing bracket. */
function firstBreakIn({ space, lead }: Gap): string {
  return (isBroken(space) ? space : '\n') + (lead ? '' : '  ')
}

/** The places of the entries that stay. What stood before one that goes passes to the next. */
function slotsFor(
  gaps: readonly Gap[],
  wanted: readonly Wanted[],
): { slots: Pick<Gap, 'loose' | 'space'>[]; lastLoose: string } {
  const kept = new Set(wanted.map(({ from }) => from))
  const slots: Pick<Gap, 'loose' | 'space'>[] = []
  let loose = ''
  let lineBreak: string | undefined
  gaps.slice(0, -1).forEach((gap, index) => {
    loose += gap.loose
    if (isBroken(gap.space)) lineBreak = gap.space
    if (!kept.has(index)) return
    slots.push({ loose, space: lineBreak ?? gap.space })
    loose = ''
    lineBreak = undefined
  })
  return { slots, lastLoose: loose }
}

function gapOf(gap: string, { marks }: BracketRules, isLast: boolean): Gap {
  // With comments blanked out, what is left is the gap's own.
  const outline = gap.replace(marks, (mark) => (mark === ',' ? mark : '#'.repeat(mark.length)))
  const comma = outline.indexOf(',')
  const firstBreak = outline.indexOf('\n', comma + 1)
  const trailEnd = firstBreak >= 0 ? firstBreak : isLast ? gap.trimEnd().length : comma + 1
  const lastBlank = Array.from(outline.matchAll(/\n[ \t]*(?=\n)/g)).at(-1)
  const looseEnd = Math.max(trailEnd, lastBlank ? lastBlank.index + lastBlank[0].length : 0)
  const spaceEnd = gap.length - gap.slice(looseEnd).trimStart().length
  return {
    pad: gap.slice(0, Math.max(comma, 0)),
    hasComma: comma >= 0,
    trail: gap.slice(comma + 1, trailEnd),
    loose: gap.slice(trailEnd, looseEnd),
    space: gap.slice(looseEnd, spaceEnd),
    lead: gap.slice(spaceEnd),
  }
}

function isBroken(text: string): boolean {
  return text.includes('\n')
}

function endsInLineComment(trail: string): boolean {
  return /#|\/\//.test(trail)
}
