/** What a sheet's cells refer to: the list of sheets, the number formats and the shared strings (ECMA-376). */
import path from 'node:path'
import type { SeekableSource, Steps } from '../../model/source.ts'
import { IoError, UsageError } from '../../system/errors.ts'
import { fullHeapError } from '../../system/heap.ts'
import { excerpt } from '../wording.ts'
import { unescapeText } from './cell-text.ts'
import { type DateParts, datePartsOf } from './dates.ts'
import { Parts } from './parts.ts'

export interface Sheet {
  readonly name: string
  readonly isVisible: boolean
  /** Absent for a sheet that has no cells, such as a chart. */
  readonly part: string | undefined
}

export interface Workbook {
  readonly sheets: readonly Sheet[]
  readonly countsFrom1904: boolean
  readonly stylesPart: string | undefined
  readonly stringsPart: string | undefined
}

interface Relationship {
  readonly id: string | undefined
  /** The last word of its type, which the strict and the transitional form share. */
  readonly kind: string
  readonly part: string
}

export function isWorkbook(file: SeekableSource): boolean {
  const parts = new Parts(file, false)
  return parts.names.some((name) => /^xl\/workbook[^/]*\.xml$/.test(name))
}

export function* readWorkbookPart(parts: Parts): Steps<Workbook> {
  const main =
    (yield* relationshipsOf(parts, '')).find(({ kind }) => kind === 'officeDocument')?.part ??
    'xl/workbook.xml'
  const related = yield* relationshipsOf(parts, main)
  const sheets: Sheet[] = []
  let countsFrom1904 = false
  yield* parts.parse(main, {
    open(element, attributes) {
      if (element === 'workbookPr') countsFrom1904 ||= ['1', 'true'].includes(attributes.date1904!)
      if (element !== 'sheet') return
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1]
      const { name = '', state = 'visible' } = attributes
      const part = related.find((each) => each.id === id && each.kind === 'worksheet')?.part
      sheets.push({ name: unescapeText(name), isVisible: state === 'visible', part })
    },
  })
  const partOf = (kind: string): string | undefined =>
    related.find((each) => each.kind === kind && parts.has(each.part))?.part
  return { sheets, countsFrom1904, stylesPart: partOf('styles'), stringsPart: partOf('sharedStrings') }
}

function* relationshipsOf(parts: Parts, owner: string): Steps<Relationship[]> {
  const { dir, base } = path.posix.parse(owner)
  const name = path.posix.join(dir, '_rels', `${base}.rels`)
  const found: Relationship[] = []
  if (!parts.has(name)) return found
  yield* parts.parse(name, {
    open(element, { Id: id, Type: type = '', Target: target = '' }) {
      const part = path.posix.join(target.startsWith('/') ? '' : dir, target)
      if (element === 'Relationship') found.push({ id, kind: type.slice(type.lastIndexOf('/') + 1), part })
    },
  })
  return found
}

export function chooseSheet(sheets: readonly Sheet[], asked: string | undefined): Sheet {
  if (asked === undefined) {
    const withCells = sheets.filter(({ part }) => part)
    if (withCells.length === 0) throw new IoError('the workbook has no sheet with cells')
    return withCells.find(({ isVisible }) => isVisible) ?? withCells[0]
  }
  const sheet =
    sheets.find(({ name }) => name === asked) ??
    (/^\d+$/.test(asked) ? sheets[Number(asked) - 1] : undefined) ??
    sheets.find(({ name }) => name.toLowerCase() === asked.toLowerCase())
  if (sheet?.part) return sheet
  const fault = sheet ? 'that sheet has no cells' : 'there is no such sheet'
  throw new UsageError(`--sheet ${excerpt(asked)}: ${fault}. The workbook has ${listSheets(sheets)}`)
}

export function listSheets(sheets: readonly Sheet[]): string {
  return sheets.map(({ name, isVisible }) => excerpt(name) + (isVisible ? '' : ' (hidden)')).join(', ')
}

/** For each cell style, what its number format shows of a date. */
export function* readDateStyles(parts: Parts, part: string | undefined): Steps<(DateParts | undefined)[]> {
  const codes = new Map<number, string>()
  const formatIds: number[] = []
  let list = ''
  if (part === undefined) return []
  yield* parts.parse(part, {
    open(element, { numFmtId = '0', formatCode = '' }) {
      if (element === 'numFmts' || element === 'cellXfs') list = element
      else if (element === 'numFmt' && list === 'numFmts') codes.set(Number(numFmtId), formatCode)
      else if (element === 'xf' && list === 'cellXfs') formatIds.push(Number(numFmtId))
    },
    close: (element) => void (element === list && (list = '')),
  })
  return formatIds.map((id) => datePartsOf(id, codes.get(id)))
}

/** Gathers a string that may come in runs, without the phonetic hints of East Asian text. */
export class RichText {
  #text = ''
  #isInText = false
  #isInHint = false

  open(element: string): void {
    if (element === 't') this.#isInText = !this.#isInHint
    else if (element === 'rPh') this.#isInHint = true
  }

  text(text: string): void {
    if (this.#isInText) this.#text += text
  }

  close(element: string): void {
    this.#isInText = false
    if (element === 'rPh') this.#isInHint = false
  }

  take(): string {
    const text = unescapeText(this.#text)
    this.#text = ''
    return text
  }
}

export function* readSharedStrings(parts: Parts, part: string | undefined): Steps<string[]> {
  const strings: string[] = []
  if (part === undefined) return strings
  const rich = new RichText()
  const handler = {
    open: (element: string) => rich.open(element),
    text: (text: string) => rich.text(text),
    close: (element: string) => void (element === 'si' ? strings.push(rich.take()) : rich.close(element)),
  }
  yield* parts.parse(part, handler, () => {
    const fullHeap = fullHeapError({ subject: "the workbook's shared strings take" })
    if (fullHeap) throw fullHeap
  })
  return strings
}
