/** The fixed parts of a workbook with one sheet. */

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
const SCHEMAS = 'http://schemas.openxmlformats.org'
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`

export const SHEET_PART = 'xl/worksheets/sheet1.xml'
export const SHEET_START = `${DECLARATION}<worksheet ${MAIN}>`

/** By their place in `cellXfs`. */
export const STYLES = { header: 1, date: 2, dateTime: 3, integer: 4 }

function relationships(targets: Record<string, string>): string {
  const list = Object.entries(targets).map(
    ([kind, target], at) =>
      `<Relationship Id="rId${at + 1}" Type="${RELATIONS}/${kind}" Target="${target}"/>`,
  )
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${list.join('')}</Relationships>`
}

const contentType = (part: string, kind: string): string =>
  `<Override PartName="/${part}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${kind}+xml"/>`

const font = (weight: string): string => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`

const style = (format: number, fontId = 0): string =>
  `<xf numFmtId="${format}" fontId="${fontId}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`

export function fixedParts(): [name: string, xml: string][] {
  const parts = {
    '[Content_Types].xml': [
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
      '<Default Extension="xml" ContentType="application/xml"/>',
      contentType('xl/workbook.xml', 'sheet.main'),
      contentType(SHEET_PART, 'worksheet'),
      contentType('xl/styles.xml', 'styles'),
      '</Types>',
    ],
    '_rels/.rels': [relationships({ officeDocument: 'xl/workbook.xml' })],
    'xl/workbook.xml': [
      `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews>`,
      '<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>',
    ],
    'xl/_rels/workbook.xml.rels': [
      relationships({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
    ],
    'xl/styles.xml': [
      `<styleSheet ${MAIN}><numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/>`,
      '<numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>',
      `<fonts count="2">${font('')}${font('<b/>')}</fonts>`,
      '<fills count="2"><fill><patternFill patternType="none"/></fill>',
      '<fill><patternFill patternType="gray125"/></fill></fills>',
      '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>',
      '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>',
      `<cellXfs count="5">${style(0)}${style(0, 1)}${style(164)}${style(165)}${style(1)}</cellXfs>`,
      '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
    ],
  }
  return Object.entries(parts).map(([name, lines]) => [name, DECLARATION + lines.join('')])
}
