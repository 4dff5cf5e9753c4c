/** The elements of one large array, taken whole by a program: through pxi's library and through stream-json. */
import fs from 'node:fs'
import path from 'node:path'
import { findDifference } from '../compare.mjs'
import { DATASETS } from '../datasets.mjs'
import { ensureFile } from '../generate.mjs'
import { race, run, SCRATCH, warm } from '../measure.mjs'
import { count, megabytes, seconds, speedUp, table } from '../report.mjs'
import { node, program } from '../tools.mjs'

const commandOf = (library, file) => node(program(`elements-${library}.mjs`), file)

async function checkAnswer(file, limit) {
  const outputs = []
  for (const library of ['pxi', 'stream-json']) {
    const outputFile = path.join(SCRATCH, library)
    const { failure } = await run(commandOf(library, file), { limit, outputFile })
    if (failure) throw new Error(`${library}: ${failure}`)
    outputs.push(outputFile)
  }
  const difference = findDifference(...outputs)
  if (difference) throw new Error(`stream-json: ${difference}`)
}

export async function library({ rows, repeats, slowRepeats, limit, data }) {
  const fileOf = (share) => ensureFile(DATASETS, 'array.json', Math.ceil(rows * share), data)
  await checkAnswer(await fileOf(0.01), limit)
  // Two sizes show whether memory stays flat, and how much of the time is start-up.
  const files = [await fileOf(0.1), await fileOf(1)]
  const entries = files
    .flatMap((file) => [
      { name: 'stream-json', file, repeats: slowRepeats },
      { name: 'pxi', file, repeats },
    ])
    .map((entry) => ({ ...entry, command: commandOf(entry.name, entry.file) }))
  for (const file of files) warm(file)
  const results = await race(entries, limit)

  const body = entries.map(({ name, file }, i) => [
    name,
    count(Math.round(fs.statSync(file).size / 1e6)),
    seconds(results[i]),
    megabytes(results[i]),
    name === 'pxi' ? speedUp(results[i], results[i - 1]) : '',
  ])
  const manifest = new URL('../../node_modules/stream-json/package.json', import.meta.url)
  const { version } = JSON.parse(fs.readFileSync(manifest, 'utf8'))
  const header = ['Library', 'Document in MB', 'Wall seconds', 'Peak memory in MB', 'Against stream-json']
  return { parts: [table(header, body), `stream-json ${version}.`] }
}
