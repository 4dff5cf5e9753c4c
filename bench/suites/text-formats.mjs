/** XML by a path against yq, and an access log against DuckDB's regular expression. */
import fs from 'node:fs'
import path from 'node:path'
import { findDifference } from '../compare.mjs'
import { ensureFile } from '../generate.mjs'
import { race, run, SCRATCH, warm } from '../measure.mjs'
import { createRandom } from '../random.mjs'
import { count, megabytes, seconds, speedUp, table } from '../report.mjs'
import { pxi, versionOf } from '../tools.mjs'

const ITEMS = ['rope', 'sail', 'oar', 'cleat', 'anchor', 'mast &amp; boom']
const STATUSES = [200, 200, 200, 200, 200, 200, 301, 304, 404, 500]
const AGENTS = ['Mozilla/5.0 (X11; Linux x86_64; rv:126.0) Gecko/20100101 Firefox/126.0', 'curl/8.7.1']

const DATASETS = {
  // About 200 bytes for each.
  'orders.xml': {
    rows: (size) => size,
    head: '<?xml version="1.0" encoding="UTF-8"?>\n<orders>\n',
    tail: '</orders>\n',
    start() {
      const { below, oneOf } = createRandom(1998)
      const line = () => `    <line qty="${1 + below(99)}">${oneOf(ITEMS)}</line>\n`
      return (i) =>
        `  <order id="${i}">\n    <customer>Customer ${below(50_000)}</customer>\n` +
        `    <city>Harbour ${below(500)}</city>\n${line()}${line()}    <total>${below(9000)}.${10 + below(90)}</total>\n  </order>\n`
    },
  },
  'access.log': {
    rows: (size) => size,
    start() {
      const { below, oneOf } = createRandom(1995)
      return (i) => {
        const clock = new Date(i * 20).toISOString().slice(11, 19)
        const request = `GET /items/${below(100_000)}?page=${below(20)} HTTP/1.1`
        return `192.0.2.${below(255)} - - [01/May/2024:${clock} +0200] "${request}" ${oneOf(STATUSES)} ${below(90_000)} "https://example.org/" "${oneOf(AGENTS)}"\n`
      }
    },
  },
}

const sqlText = (text) => `'${text.replaceAll("'", "''")}'`
const STATUS = String.raw`^\S+ \S+ \S+ \[[^\]]+\] "[^"]*" (\d{3}) `

/** `size` is in records. yq takes nearly 200 times the XML's size in memory, so it gets only the smaller file. */
const JOBS = [
  {
    name: 'Elements of XML, by a path',
    file: 'orders.xml',
    size: (rows) => Math.min(rows, 1_000_000),
    ours: (file) => pxi('.orders.order[]', file),
    peer: 'yq',
    isSlow: true,
    theirs: (file) => [
      '-p=xml',
      '-o=json',
      '-I=0',
      '--xml-attribute-prefix=@',
      '--xml-content-name=#text',
      '.orders.order[]',
      file,
    ],
  },
  {
    name: 'Counts by status in an access log',
    file: 'access.log',
    size: (rows) => rows,
    ours: (file) => pxi('--from', 'access', 'countBy', '.status', '--input', file),
    peer: 'duckdb',
    theirs: (file) => [
      '-c',
      `COPY (SELECT regexp_extract(line, ${sqlText(STATUS)}, 1)::INT AS key, count(*) AS count
       FROM read_csv(${sqlText(file)}, columns = {line: 'VARCHAR'}, delim = '\x01', quote = '', escape = '', header = false, auto_detect = false)
       GROUP BY key) TO '/dev/stdout' (FORMAT json)`,
    ],
  },
]

/** The answers are compared with their keys sorted, since the tools put an element's text in different places. */
async function checkAnswers(name, commands, limit) {
  const outputs = ['ours', 'theirs'].map((each) => path.join(SCRATCH, each))
  for (const [i, command] of commands.entries()) {
    const unsorted = path.join(SCRATCH, 'unsorted.jsonl')
    const { failure } = await run(command, { limit, outputFile: unsorted })
    if (failure) throw new Error(`${name}: ${failure}`)
    await run(pxi('--sort-keys', unsorted), { limit, outputFile: outputs[i] })
  }
  const difference = findDifference(...outputs, { anyOrder: true })
  if (difference) throw new Error(`${name}: ${difference}`)
}

export async function textFormats({ rows, checkRows, repeats, slowRepeats, limit, only, data }) {
  const body = []
  const versions = []
  for (const job of JOBS.filter(({ name }) => only.test(name))) {
    const version = versionOf({ argv: [job.peer] })
    const fileOf = (size) => ensureFile(DATASETS, job.file, Math.ceil(size), data)
    const commandsOn = (file) => [
      job.ours(file),
      ...(version ? [{ argv: [job.peer, ...job.theirs(file)] }] : []),
    ]
    if (version) {
      versions.push(`${job.peer} ${version}`)
      await checkAnswers(job.name, commandsOn(await fileOf(checkRows)), limit)
    }
    // Two sizes show whether memory stays flat.
    for (const [at, size] of [job.size(rows) / 10, job.size(rows)].entries()) {
      const file = await fileOf(size)
      warm(file)
      const commands = job.isSlow && at > 0 ? [job.ours(file)] : commandsOn(file)
      const contenders = commands.map((command, i) => ({
        command,
        repeats: i > 0 && job.isSlow ? slowRepeats : repeats,
      }))
      const [ours, theirs] = await race(contenders, limit)
      const theirCells = theirs ? [seconds(theirs), megabytes(theirs), speedUp(ours, theirs)] : ['', '', '']
      body.push([
        job.name,
        job.peer,
        count(Math.round(fs.statSync(file).size / 1e6)),
        seconds(ours),
        megabytes(ours),
        ...theirCells,
      ])
    }
  }
  const header = [
    'Job',
    'Peer',
    'Input in MB',
    'pxi, seconds',
    'pxi, peak MB',
    'Peer, seconds',
    'Peer, peak MB',
    'Against the peer',
  ]
  return { parts: [table(header, body, 2), ...(versions.length > 0 ? [`${versions.join(', ')}.`] : [])] }
}
