// What a few lines of plain Node do: node baseline.mjs json|csv json|csv FUNCTION < FILE
import { once } from 'node:events'

const [from, to, source] = process.argv.slice(2)
const fn = new Function(`return ${source}`)()
let [rest, inputKeys, outputKeys] = ['']

function readCsv(line) {
  const cells = line.split(',')
  if (!inputKeys) return void (inputKeys = cells)
  const record = {}
  for (let i = 0; i < cells.length; i++) record[inputKeys[i]] = cells[i]
  return record
}
const writeCsv = (value) =>
  (outputKeys ? '' : `${(outputKeys = Object.keys(value)).join()}\n`) + Object.values(value).join()
const read = from === 'csv' ? readCsv : JSON.parse
const write = to === 'csv' ? writeCsv : JSON.stringify

for await (const text of process.stdin.setEncoding('utf8')) {
  const lines = (rest + text).split('\n')
  rest = lines.pop()
  let output = ''
  for (const line of lines) {
    const record = read(line)
    const result = record && fn(record)
    if (result !== undefined) output += `${write(result)}\n`
  }
  if (!process.stdout.write(output)) await once(process.stdout, 'drain')
}
