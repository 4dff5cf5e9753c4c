// Runs the property tests of our parsers and patchers for longer than `npm test` does, with a new seed each round.
// Usage: npm run fuzz -- [MINUTES] [TEST_PATH ...]. PXI_RUNS sets the inputs per property and round.
import { spawnSync } from 'node:child_process'
import { randomInt } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'

const PARSER_FOLDERS = ['formats', 'json', 'editing', 'paths', 'input', 'tuned'].map((name) => `test/${name}`)
const PARSER_FILES = ['test/verbs/time.test.js', 'test/verbs/quantities.test.js']
const VITEST = 'node_modules/vitest/vitest.mjs'

const [minutes = '5', ...named] = process.argv.slice(2)
if (!(Number(minutes) >= 0)) {
  console.error('usage: npm run fuzz -- [MINUTES] [TEST_PATH ...]')
  process.exit(2)
}

const files = named.length > 0 ? named : [...PARSER_FOLDERS.flatMap(propertyTestsIn), ...PARSER_FILES]
const runs = process.env.PXI_RUNS ?? '5000'
const deadline = Date.now() + Number(minutes) * 60_000
let seed = Number(process.env.PXI_SEED ?? randomInt(2 ** 30))

do {
  console.log(`Seed ${seed}: ${runs} inputs for each property in ${files.length} files`)
  const env = { ...process.env, PXI_SEED: String(seed), PXI_RUNS: runs }
  const args = [VITEST, 'run', '--reporter=dot', '--testTimeout=0', ...files]
  if (spawnSync(process.execPath, args, { env, stdio: 'inherit' }).status !== 0) {
    console.error(`To see it again: PXI_SEED=${seed} PXI_RUNS=${runs} npm run fuzz -- 0 ${named.join(' ')}`)
    process.exit(1)
  }
  seed++
} while (Date.now() < deadline)

function propertyTestsIn(folder) {
  const tests = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.test.js'))
  const paths = tests.map((name) => path.join(folder, name))
  return paths.filter((file) => fs.readFileSync(file, 'utf8').includes('fast-check'))
}
