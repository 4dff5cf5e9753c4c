/** Compares the outputs of pxi and DuckDB by value, whatever their format and size. */
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import readline from 'node:readline'
import { findDifference } from './compare.mjs'

const WRITE_SIZE = 1 << 16
const NUMBER = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/
const TIME = /(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)?(\.\d+)?(?:Z|\+00)?/g

const linesOf = (file) => readline.createInterface({ input: fs.createReadStream(file), crlfDelay: Infinity })

async function* jsonRecords(file) {
  for await (const line of linesOf(file)) yield JSON.parse(line)
}

async function* delimitedRows(file, delimiter) {
  const cell = new RegExp(`(?:"((?:[^"]|"")*)"|([^"${delimiter}]*))${delimiter}`, 'g')
  let row = ''
  for await (const line of linesOf(file)) {
    row += line
    const isInsideQuotes = row.split('"').length % 2 === 0
    if (isInsideQuotes) row += '\n'
    else {
      yield Array.from(
        (row + delimiter).matchAll(cell),
        ([, quoted, bare]) => bare ?? quoted.replaceAll('""', '"'),
      )
      row = ''
    }
  }
}

async function* delimitedRecords(file, delimiter) {
  let names
  for await (const row of delimitedRows(file, delimiter)) {
    if (names) yield Object.fromEntries(row.map((cell, i) => [names[i], cell]))
    // pxi's column `req.ms` is DuckDB's `ms`.
    else names = row.map((name) => name.split('.').at(-1))
  }
}

const READERS = {
  json: jsonRecords,
  csv: (file) => delimitedRecords(file, ','),
  tsv: (file) => delimitedRecords(file, '\t'),
  rows: (file) => delimitedRows(file, ','),
  text: linesOf,
}

/**
 * A sum of fractions depends on the order of its additions, so about seven digits are kept. They are rounded in
 * binary, since decimal data often lies exactly between two decimal roundings.
 */
function plainNumber(number) {
  if (Number.isInteger(number)) return number
  const tidy = Number(number.toPrecision(12))
  return Number.isInteger(tidy) ? tidy : Math.fround(tidy)
}

function plainText(text) {
  if (text === '') return undefined
  if (NUMBER.test(text)) return plainNumber(Number(text))
  return text.replaceAll(TIME, (_, day, minute, second = ':00', fraction = '.') => {
    return `${day}T${minute}${second}${fraction.padEnd(4, '0')}`
  })
}

/** Removes what typed columns cannot keep: the order of keys, the spelling of numbers and times, kinds of nothing. */
function plain(value) {
  if (typeof value === 'number') return plainNumber(value)
  if (typeof value === 'string') return plainText(value)
  if (value === null) return undefined
  if (typeof value !== 'object') return String(value)
  if (Array.isArray(value)) return value.map(plain)
  const fields = Object.keys(value)
    .sort()
    .map((key) => [key, plain(value[key])])
    .filter(([, field]) => field !== undefined)
  return fields.length > 0 ? Object.fromEntries(fields) : undefined
}

/** SQL has no bare values, so a record of one field stands for that field. */
function plainRecord(record) {
  const value = plain(record) ?? null
  const isWrapped = value?.constructor === Object && Object.keys(value).length === 1
  return isWrapped ? Object.values(value)[0] : value
}

async function writePlain(file, { output = 'json', compare }) {
  const target = `${file}.plain`
  const fd = fs.openSync(target, 'w')
  let text = ''
  for await (const record of READERS[output](file)) {
    text += compare === 'count' ? '"a record"\n' : `${JSON.stringify(plainRecord(record))}\n`
    if (text.length >= WRITE_SIZE) {
      fs.writeFileSync(fd, text)
      text = ''
    }
  }
  fs.writeFileSync(fd, text)
  fs.closeSync(fd)
  if (compare === 'unordered') {
    const { status } = spawnSync('sort', ['-o', target, target], { env: { ...process.env, LC_ALL: 'C' } })
    if (status !== 0) throw new Error(`cannot sort ${target}`)
  }
  return target
}

/**
 * Describes the first difference, or gives undefined. `output` is one of READERS. `compare` is `unordered` if the
 * records may come in any order, and `count` if only their number can be compared.
 */
export async function differenceByValue(ourFile, theirFile, { output, compare }) {
  const files = []
  for (const file of [ourFile, theirFile]) files.push(await writePlain(file, { output, compare }))
  return findDifference(...files)
}
