/** Edits and large YAML beside yq, and how an edit's time grows with its document. */
import fs from 'node:fs'
import path from 'node:path'
import { race, run, SCRATCH } from '../measure.mjs'
import { megabytes, seconds, table } from '../report.mjs'
import { pxi, versionOf } from '../tools.mjs'

const MANIFESTS = 500
/** At the default number of rows, the large files have 20 MB, and those for growth half as much. */
const BYTES_PER_ROW = 2

const manifest = (n) => `# Service ${n}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: web-${n}
  labels: {app: web, tier: "front"}
spec:
  replicas: 2 # one per zone
  template:
    spec:
      containers:
        - name: web
          image: "registry.example/web:1.${n}"
          args: [--port, "8080"]
          resources:
            limits:
              cpu: 500m
              memory: 128Mi
`

const DOCUMENTS = {
  yaml: (n) => `s${n}:\n${manifest(n).replace(/^(?=.)/gm, '  ')}`,
  toml: (n) => `# Service ${n}\n[s${n}.spec]\nreplicas = 2 # one per zone\nargs = ["--port", "8080"]\n\n`,
  jsonc: (n) => `  // Service ${n}\n  "s${n}": { "spec": { "replicas": 2, "args": ["--port", "8080"] } },\n`,
}

function write(name, size, piece) {
  let text = ''
  for (let n = 0; text.length < size; n++) text += piece(n)
  fs.writeFileSync(path.join(SCRATCH, name), name.endsWith('.jsonc') ? `{\n${text}}\n` : text)
  return name
}

function jobsBesideYq(size) {
  const files = Array.from({ length: MANIFESTS }, (_, n) => write(`m${n}.yaml`, 1, () => manifest(n)))
  const stream = write('stream.yaml', size, (n) => `---\n${manifest(n)}`)
  const whole = write('whole.yaml', size, DOCUMENTS.yaml)
  const yq = (...args) => ({ argv: ['yq', ...args] })
  // yq edits one file in each call.
  const eachFile = { argv: ['sh', '-c', 'for f; do yq -i ".spec.replicas += 1" "$f"; done', 'sh', ...files] }
  return [
    {
      name: `Edit ${MANIFESTS} manifests`,
      all: [pxi('.spec.replicas += 1', ...files, '--in-place'), eachFile],
      edits: files,
    },
    {
      name: 'Read a stream of documents',
      all: [pxi('-r', '.metadata.name', stream), yq('-N', '.metadata.name', stream)],
    },
    {
      name: 'Read one document',
      all: [pxi('-r', '.s7.metadata.name', whole), yq('.s7.metadata.name', whole)],
    },
  ]
}

/** Each run adds one to the first count of replicas in each file. */
function checkEdited(files, runs) {
  for (const file of files) {
    const [, replicas] = /replicas\D+(\d+)/.exec(fs.readFileSync(path.join(SCRATCH, file), 'utf8'))
    if (Number(replicas) !== 2 + runs) throw new Error(`${file} has ${replicas} replicas after ${runs} edits`)
  }
}

async function outputOf(command, limit) {
  const outputFile = path.join(SCRATCH, 'answer')
  const { failure } = await run(command, { limit, outputFile })
  if (failure) throw new Error(`${command.argv.slice(0, 4).join(' ')}: ${failure}`)
  return fs.readFileSync(outputFile, 'utf8')
}

async function besideYq({ repeats, limit, only }, size) {
  const hasYq = /mikefarah/.test(await outputOf({ argv: ['sh', '-c', 'yq --version || true'] }, limit))
  const body = []
  for (const { name, all, edits = [] } of jobsBesideYq(size).filter((job) => only.test(job.name))) {
    const commands = hasYq ? all : all.slice(0, 1)
    const answers = new Set()
    for (const command of commands) answers.add(await outputOf(command, limit))
    if (answers.size > 1) throw new Error(`${name}: pxi and yq give different answers`)
    const results = await race(
      commands.map((command) => ({ command, repeats })),
      limit,
    )
    if (results.every(({ wall }) => wall)) checkEdited(edits, commands.length * (repeats + 1))
    body.push([name, ...results.flatMap((result) => [seconds(result), megabytes(result)])])
  }
  const tools = hasYq ? ['pxi', `yq ${versionOf({ argv: ['yq', '--version'] })}`] : ['pxi']
  return table(['Job', ...tools.flatMap((tool) => [`${tool}, seconds`, 'MB'])], body, 1)
}

async function growth({ repeats, limit, only }, size) {
  const body = []
  for (const [format, piece] of Object.entries(DOCUMENTS).filter(([each]) => only.test(each))) {
    const files = [size / 10, size].map((each, index) => write(`edit${index}.${format}`, each, piece))
    const contenders = files.map((file) => ({
      command: pxi('.s0.spec.replicas += 1', file, '--in-place'),
      repeats,
    }))
    const results = await race(contenders, limit)
    const failed = results.find(({ failure }) => failure)
    if (failed) throw new Error(`editing ${format}: ${failed.failure}`)
    if (results.every(({ wall }) => wall)) checkEdited(files, repeats)
    body.push([
      format,
      results.map((result) => seconds(result)).join(' → '),
      results.map(megabytes).join(' → '),
    ])
  }
  return table(
    ['One edit, at a tenth of the size and at the whole', 'Wall seconds', 'Peak memory in MB'],
    body,
    1,
  )
}

const sizeOf = ({ rows }) => Math.max(rows * BYTES_PER_ROW, 10_000)
const noteOn = (size) => `The large files have ${(size / 1e6).toFixed(1)} MB. Start-up is included.`

export async function editing(settings) {
  const size = sizeOf(settings)
  return { parts: [await besideYq(settings, size), noteOn(size)] }
}

export async function editingGrowth(settings) {
  const size = sizeOf(settings) / 2
  return { parts: [await growth(settings, size), noteOn(size)] }
}
