/** Reads the pipe tables of a Markdown document, and passes over the text around them. */
import type { ChunkReader, ReaderSetup } from '../../model/format.ts'
import { NamedRows } from '../columns/named-rows.ts'
import { counted } from '../wording.ts'
import { unescapeMarkdown } from './cell-text.ts'

const FENCE = /^\s*(`{3,}(?=[^`]*$)|~{3,})/
/** A blank line, a heading, a quotation, a rule or a comment. */
const ENDS_TABLE = /^\s*(?:$|#{1,6}(?: |$)|>|<!--|(?:-{3,}|\*{3,})\s*$)/

function cellsOf(line: string): string[] {
  const cells = line.trim().split(/(?<!\\)\|/)
  if (cells[0] === '') cells.shift()
  if (cells.at(-1) === '') cells.pop()
  return cells.map((cell) => trimSpaces(cell).replaceAll('\\|', '|'))
}

/** Other white space, such as a no-break space, is text. */
function trimSpaces(text: string): string {
  let [start, end] = [0, text.length]
  while (text[start] === ' ' || text[start] === '\t') start++
  while (end > start && (text[end - 1] === ' ' || text[end - 1] === '\t')) end--
  return text.slice(start, end)
}

/** Whether `line` is the row of dashes that makes `above` a header. */
export function startsTable(above: string, line: string): boolean {
  if (!line.includes('|') || /[^-:|\s]/.test(line)) return false
  const cells = cellsOf(line)
  return (
    cells.length > 0 && cells.length === cellsOf(above).length && cells.every((cell) => /^:?-+:?$/.test(cell))
  )
}

export function readMarkdown(setup: ReaderSetup): ChunkReader {
  const { sink } = setup
  let table: NamedRows | undefined
  let fence: string | undefined
  let above = ''
  let firstText: { text: string; line: number } | undefined
  let tables = 0
  let otherLines = 0

  function readLine(text: string, line: number): void {
    const mark = FENCE.exec(text)?.[1]
    if (table && !mark && !ENDS_TABLE.test(text)) return readRow(table, text, line)
    table = undefined
    if (!fence && startsTable(above, text)) {
      table = new NamedRows(setup, cellsOf(above).map(unescapeMarkdown), `${above}\n${text}`)
      tables++
      otherLines--
    } else if (text.trim() !== '') {
      firstText ??= { text, line }
      otherLines++
    }
    above = table || fence || mark ? '' : text
    if (mark) fence = fence === undefined ? mark : mark.startsWith(fence) ? undefined : fence
  }

  function readRow(rows: NamedRows, text: string, line: number): void {
    const cells = cellsOf(text)
    if (cells.length <= rows.width) return rows.add(cells.map(unescapeMarkdown), line, text)
    const advice = 'write a | inside a cell as \\|'
    sink.bad(
      `the row has ${counted(cells.length, 'cell')}, but the header has ${rows.width}; ${advice}`,
      line,
      text,
    )
  }

  return {
    read(chunks, lines) {
      for (let index = 0; index < chunks.length && !sink.stopped; index++)
        readLine(chunks[index], lines[index])
    },
    end() {
      if (tables > 0 || !firstText) return
      const expected = 'a row of names above a row such as |---|---|'
      sink.bad(
        `found no table, which is ${expected}; --from text reads plain lines`,
        firstText.line,
        firstText.text,
      )
    },
    style: () => ({
      writerOptions: {},
      wouldLose: otherLines > 0 || tables > 1 ? 'the text around the table' : 'the markup in the cells',
    }),
  }
}
