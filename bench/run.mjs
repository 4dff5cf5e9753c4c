// The benchmarks' command. docs/benchmarks.md describes its suites and options.
import fs from 'node:fs'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { explorer } from './explorer.mjs'
import { shellWords } from './measure.mjs'
import { machine, writeSection } from './report.mjs'
import { analysis, analysisGrowth } from './suites/analysis.mjs'
import { binary } from './suites/binary.mjs'
import { cliffs } from './suites/cliffs.mjs'
import { editing, editingGrowth } from './suites/editing.mjs'
import { generated } from './suites/generated.mjs'
import { growth } from './suites/growth.mjs'
import { heavy } from './suites/heavy.mjs'
import { library } from './suites/library.mjs'
import { peers } from './suites/peers.mjs'
import { startup } from './suites/startup.mjs'
import { textFormats } from './suites/text-formats.mjs'

const SUITES = {
  peers,
  heavy,
  generated,
  analysis,
  'analysis-growth': analysisGrowth,
  editing,
  'editing-growth': editingGrowth,
  binary,
  text: textFormats,
  startup,
  library,
  explorer,
  cliffs,
  growth,
}
const DEFAULT_SUITES = ['peers', 'startup', 'library']
const DOCS = path.join(import.meta.dirname, '../docs')

const OPTIONS = {
  rows: { type: 'string', default: '10000000' },
  repeats: { type: 'string', default: '3' },
  only: { type: 'string', default: '' },
  tools: { type: 'string' },
  'slow-rows': { type: 'string' },
  'slow-repeats': { type: 'string', default: '1' },
  'check-rows': { type: 'string' },
  seed: { type: 'string', default: '1' },
  jobs: { type: 'string', default: '100' },
  limit: { type: 'string', default: '300' },
  data: { type: 'string', default: path.join(import.meta.dirname, 'data') },
  write: { type: 'boolean' },
}

function settingsOf(values) {
  const number = (name) => {
    const text = (values[name] ?? values.rows).replaceAll(/[,_]/g, '')
    if (!/^[1-9]\d*$/.test(text)) throw new Error(`--${name} needs a whole number above 0, not "${text}"`)
    return Number(text)
  }
  const rows = number('rows')
  return {
    rows,
    repeats: number('repeats'),
    only: new RegExp(values.only, 'i'),
    tools: values.tools?.split(','),
    slowRows: Math.min(rows, number('slow-rows')),
    slowRepeats: number('slow-repeats'),
    checkRows: Math.min(rows, number('check-rows')),
    seed: number('seed'),
    jobs: number('jobs'),
    limit: number('limit'),
    data: values.data,
  }
}

/** The command that repeats one suite. Where the data lies is left out, since it is this machine's own affair. */
function commandLine(suite, tokens) {
  const options = tokens.filter(({ kind, name }) => kind === 'option' && name !== 'data' && name !== 'write')
  return `npm run bench -- ${shellWords([suite, ...options.flatMap(({ rawName, value }) => [rawName, value])])}`
}

async function main() {
  const { values, positionals, tokens } = parseArgs({
    options: OPTIONS,
    allowPositionals: true,
    tokens: true,
  })
  const settings = settingsOf(values)
  const unknown = positionals.find((name) => !Object.hasOwn(SUITES, name))
  if (unknown) throw new Error(`no suite "${unknown}": choose from ${Object.keys(SUITES).join(', ')}`)

  for (const name of positionals.length > 0 ? positionals : DEFAULT_SUITES) {
    const { parts, chart } = await SUITES[name](settings)
    const text = `${parts.join('\n\n')}\n${machine()}.\nCommand: \`${commandLine(name, tokens)}\``
    console.log(`## ${name}\n\n${text}\n`)
    if (!values.write) continue
    const picture = chart ? '![pxi against the fastest peer on each row](benchmarks.svg)\n\n' : ''
    writeSection(path.join(DOCS, 'benchmarks.md'), name, picture + text)
    if (chart) fs.writeFileSync(path.join(DOCS, 'benchmarks.svg'), chart)
  }
}

try {
  await main()
} catch (error) {
  console.error(`bench: ${error.message}`)
  process.exitCode = 1
}
