// Installs the package outside the checkout, in each way that users do, and tries every part of it.
// The tarball holds the working tree, and the git URL gives the last commit.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import pty from 'node-pty'
import { libraryExamples } from '../test/support/examples.js'
import { ROOT, SAMPLE_DATA } from '../test/support/pages.js'

const WORK = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'pxi-package-')))
process.on('exit', () => fs.rmSync(WORK, { recursive: true, force: true }))

const LARGE_FILE = path.join(WORK, 'large.jsonl')
const LARGE_RECORDS = 1_200_000
const EXPLORER_LIMIT_MS = 60_000
/** Each holds `{"user":"ada"}`. pxi writes neither packing. */
const XZ_SAMPLE =
  '/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQANeyJ1c2VyIjoiYWRhIn0AAAC3vN2Sw/TU6wABJg4IG+AEH7bzfQEAAAAABFla'
const ZIP_SAMPLE =
  'UEsDBBQAAAAIAJM6mV21Bl24EAAAAA4AAAAGAAAAdS5qc29uq1YqLU4tUrJSSkxJVKoFAFBLAQIUAxQAAAAIAJM6mV21Bl24EAAAAA4AAAAGAAAAAAAAAAAAAACAAQAAAAB1Lmpzb25QSwUGAAAAAAEAAQA0AAAANAAAAAAA'

// `npm run` adds its own settings and the checkout's programs, which a user would not have.
const NPM_ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?:package|lifecycle|config_local)/.test(name)),
  ),
  PATH: process.env.PATH.split(path.delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(path.delimiter),
}
const USER_ENVIRONMENT = { PATH: path.dirname(process.execPath), HOME: WORK, TERM: 'xterm-256color' }

function run(command, args, cwd, env = USER_ENVIRONMENT) {
  const { stdout, stderr, status, error } = spawnSync(command, args, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  })
  assert.equal(status, 0, `${command} ${args.join(' ')}\n${error ?? stdout.slice(-4000) + stderr}`)
  return stdout
}

const npm = (args, cwd) =>
  run('npm', [...args, '--no-audit', '--no-fund', '--prefer-offline'], cwd, NPM_ENVIRONMENT)

function pack() {
  const [{ filename, files }] = JSON.parse(npm(['pack', '--json', '--pack-destination', WORK], ROOT))
  const names = files.map((file) => file.path)
  assert.deepEqual(
    names.filter(
      (name) => !/^(?:dist\/|package\.json$|README\.md$|LICENSE$)/.test(name) || /\.map$/.test(name),
    ),
    [],
  )
  assert.ok(names.includes('dist/LICENSES.txt'))
  return path.join(WORK, filename)
}

/** Gives the folder whose node_modules holds the package, and the command. */
function install(source, isGlobal) {
  const prefix = fs.mkdtempSync(path.join(WORK, 'install-'))
  const folder = isGlobal ? path.join(prefix, 'lib') : prefix
  if (isGlobal) npm(['install', '--global', '--prefix', prefix, source], WORK)
  else {
    fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }\n')
    npm(['install', source], folder)
  }
  fs.cpSync(SAMPLE_DATA, folder, { recursive: true })
  return { folder, command: path.join(prefix, isGlobal ? 'bin/pxi' : 'node_modules/.bin/pxi') }
}

function checkCommand({ folder, command }) {
  const pxi = (...args) => run(command, args, folder)
  assert.equal(pxi('head', '1', '.req.status', 'requests.jsonl'), '200\n')
  // Each of these loads a dependency of its own at first use.
  assert.equal(pxi('head', '1', 'pick', 'user', 'users.csv', '--to', 'yaml'), 'user: ada\n')
  assert.equal(pxi('head', '1', 'pick', 'user', 'users.csv', '--to', 'toml'), 'user = "ada"\n')
  assert.match(pxi('users.csv', '--to', 'table'), /Cléo/)
  assert.equal(pxi('$.boats[?@.crew > 5].name', 'kebabCase(.)', 'fleet.json'), '"skua"\n')
  assert.match(pxi('--help'), /filter/)
}

/** Each format is written and read back, since most load a package or WebAssembly at first use. */
function checkFormats({ folder, command }) {
  const pxi = (...args) => run(command, args, folder)
  const lay = (name, content) => fs.writeFileSync(path.join(folder, name), content)
  for (const extension of ['parquet', 'xlsx', 'csv.zst', 'ini', 'env', 'md']) {
    pxi('-n', '{user: "ada"}', '-o', `out.${extension}`)
    assert.equal(pxi('.user', `./out.${extension}`), '"ada"\n', extension)
  }
  pxi('-n', '{user: "ada"}', '-o', 'out.xml')
  assert.equal(pxi('.user', 'out.xml'), '"ada"\n')
  assert.equal(pxi('-n', '{user: "ada"}', '--to', 'gron'), '.user = "ada"\n')

  const samples = [
    ['user.xz', Buffer.from(XZ_SAMPLE, 'base64')],
    ['user.zip', Buffer.from(ZIP_SAMPLE, 'base64')],
    ['korean', Buffer.from('{"user":"ada","city":"\xbc\xad"}', 'latin1'), '--encoding', 'euc-kr'],
    ['table', 'user  pid\nada     1\n', '--from', 'table'],
    ['access', '::1 - ada [10/Oct/2025:13:55:36 +0200] "GET / HTTP/1.1" 200 5\n', '--from', 'access'],
    ['auto', 'user,n\nada,1\nada,2\n', '--from', 'auto', 'head', '1'],
  ]
  for (const [name, content, ...args] of samples) {
    lay(name, content)
    assert.equal(pxi('.user', `./${name}`, ...args), '"ada"\n', name)
  }
  lay('syslog', 'Dec 10 06:55:46 kiln sshd[7]: hello\n')
  assert.equal(pxi('.host', './syslog', '--from', 'syslog'), '"kiln"\n')
}

function checkThreads({ folder, command }) {
  const args = ['.n', LARGE_FILE, '--threads', '2']
  assert.match(run(command, [...args, '--explain'], folder), /threads\W+2\b|\b2 threads/i)
  // A thread that cannot start need not change the output, so one that starts leaves a mark.
  const [witness, mark] = ['witness.cjs', 'thread-started'].map((name) => path.join(folder, name))
  fs.writeFileSync(
    witness,
    `if (!require('node:worker_threads').isMainThread)
      require('node:fs').writeFileSync(${JSON.stringify(mark)}, '')`,
  )
  const environment = { ...USER_ENVIRONMENT, NODE_OPTIONS: `--require "${witness}"` }
  // On a busy machine a run can end before its thread is up.
  for (let tries = 0; tries < 20 && !fs.existsSync(mark); tries++) {
    const output = run(command, args, folder, environment)
    assert.ok(output === '7\n'.repeat(LARGE_RECORDS), 'the threads gave other output')
  }
  assert.ok(fs.existsSync(mark), 'no thread started')
}

/** The preview shows a value that is in neither the file nor the command, so the preview's process has run. */
async function checkExplorer({ folder, command }) {
  const options = { cwd: folder, env: USER_ENVIRONMENT, cols: 100, rows: 30 }
  const terminal = pty.spawn(command, ['-i', '.name.toUpperCase()', 'users.csv'], options)
  let shown = ''
  const timeout = setTimeout(() => terminal.kill('SIGKILL'), EXPLORER_LIMIT_MS)
  terminal.onData((text) => {
    if (!shown.includes('CLÉO') && (shown + text).includes('CLÉO')) terminal.write('\u0003')
    shown += text
  })
  const { signal } = await new Promise((resolve) => terminal.onExit(resolve))
  clearTimeout(timeout)
  assert.match(shown, /CLÉO/)
  assert.notEqual(signal, os.constants.signals.SIGKILL, 'the explorer did not end on Ctrl+C')
}

function checkLibrary({ folder }) {
  const use = `convert(${JSON.stringify(LARGE_FILE)}, [['aggregate', 'sum(.n)']]).next().then(({ value }) => process.stdout.write(value))`
  const programs = {
    'use.mjs': "import { convert } from 'pxi'",
    'use.cjs': "const { convert } = require('pxi')",
  }
  for (const [name, load] of Object.entries(programs)) {
    fs.writeFileSync(path.join(folder, name), `${load}\n${use}\n`)
    assert.equal(run(process.execPath, [name], folder), `${7 * LARGE_RECORDS}\n`)
  }
}

/** The manual's examples, and a CommonJS user, against the package's own types. */
function checkTypes({ folder }) {
  const sources = Object.fromEntries(
    libraryExamples().map(({ title, source }) => [`${title.replaceAll(/\W/g, '-')}.mts`, source]),
  )
  assert.ok(Object.keys(sources).length > 0, 'the manual has no examples')
  sources['user.cts'] = `import pxi = require('pxi')
    const numbers: AsyncIterable<number> = pxi.run<number>('requests.jsonl', [(x) => x.req, ['reduce', (n = 0, x) => n + x.ms]])
    // @ts-expect-error: head takes a number
    pxi.run('requests.jsonl', [['head', () => 1]])`
  for (const [name, source] of Object.entries(sources)) fs.writeFileSync(path.join(folder, name), source)
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'node16',
    target: 'es2023',
    types: ['node'],
    typeRoots: [path.join(ROOT, 'node_modules/@types')],
  }
  fs.writeFileSync(
    path.join(folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, files: Object.keys(sources) }),
  )
  run(process.execPath, [path.join(ROOT, 'node_modules/typescript/bin/tsc')], folder)
}

const SOURCES = { tarball: pack, git: () => `git+${pathToFileURL(path.resolve(ROOT))}` }
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES)

fs.writeFileSync(LARGE_FILE, '{"n":7,"text":"enough to need threads"}\n'.repeat(LARGE_RECORDS))
for (const kind of chosen) {
  const source = SOURCES[kind]()
  for (const isGlobal of [false, true]) {
    const installed = install(source, isGlobal)
    checkCommand(installed)
    checkFormats(installed)
    checkThreads(installed)
    await checkExplorer(installed)
    checkLibrary(installed)
    if (!isGlobal) checkTypes(installed)
    console.log(`ok: ${kind}, ${isGlobal ? 'global' : 'local'}`)
  }
}
