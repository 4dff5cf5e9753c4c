/** Reads one sheet of a workbook as a stream. Only the shared strings are held. */
import type { BinarySetup } from '../../model/format.ts'
import type { SeekableSource, Steps } from '../../model/source.ts'
import { counted, excerpt } from '../wording.ts'
import { Parts } from './parts.ts'
import { SheetHandler } from './sheet.ts'
import { Table } from './table.ts'
import { chooseSheet, listSheets, readDateStyles, readSharedStrings, readWorkbookPart } from './workbook.ts'

export function* readWorkbook(
  file: SeekableSource,
  { options, sink, canWait, progress }: BinarySetup,
): Steps {
  const parts = new Parts(file, canWait)
  const { sheets, countsFrom1904, stylesPart, stringsPart } = yield* readWorkbookPart(parts)
  const asked = options.sheet === undefined ? undefined : String(options.sheet)
  const sheet = chooseSheet(sheets, asked)
  const others = sheets.filter((each) => each !== sheet && each.part)
  if (asked === undefined && others.length > 0)
    sink.note(`read the sheet ${excerpt(sheet.name)}; --sheet picks another: ${listSheets(others)}`)

  const table = new Table(options, sink)
  const handler = new SheetHandler({
    countsFrom1904,
    parsesAll: Boolean(options.noOptimize),
    dateStyles: yield* readDateStyles(parts, stylesPart),
    strings: yield* readSharedStrings(parts, stringsPart),
    row: (cells, number) => table.add(cells, number),
  })
  try {
    yield* parts.parse(sheet.part!, handler, (share) => progress(Math.round(share * file.size)))
  } finally {
    if (!sink.stopped) table.settle()
  }
  table.end()
  if (handler.formulasWithoutValue > 0)
    sink.note(
      `${counted(handler.formulasWithoutValue, 'formula')} had no stored value and gave null; ` +
        'a spreadsheet program stores them when it saves the workbook',
    )
}
