import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import pty from 'node-pty'
import { describe, expect, onTestFinished, test } from 'vitest'
import { commandOptionGroups, EXAMPLES, extensionOptions } from '../../src/cli/catalog.ts'
import { dashed } from '../../src/cli/flags.ts'
import { topicHelp } from '../../src/cli/help-topics.ts'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { HELPERS } from '../../src/engine/language/names.ts'
import { bash, BIN, environmentIn, folderWith, pxi } from '../support/command.js'

const registry = builtinRegistry()
const definitions = [
  ...registry.verbs,
  ...registry.readers,
  ...registry.writers,
  ...registry.chunkers,
  ...HELPERS,
]
const options = [
  ...commandOptionGroups().flatMap((group) => group.options),
  ...extensionOptions(registry).map(({ option }) => option),
]
const everyName = [...definitions.map(({ name }) => name), ...options.map(({ name }) => dashed(name))]
const isInstalled = (program) => !spawnSync(program, ['--version']).error
const oneLine = (text) => text.replace(/\s+/g, ' ')

describe('help', () => {
  test('leads with examples, names everything, and fits two screens', () => {
    const { stdout, status } = pxi(['--help'])
    const lines = stdout.split('\n')
    expect(status).toBe(0)
    expect(lines.slice(0, 6)).toContain('Examples:')
    expect(lines.length).toBeLessThanOrEqual(100)
    expect(lines.filter((line) => line.length > 80)).toEqual([])
    expect(stdout.split(/[\s,]+/)).toEqual(expect.arrayContaining(everyName))
  })

  test('its examples run', () => {
    const files = {
      'app.jsonl': '{"user":{"name":"a"},"ms":600}\n',
      'sales.csv': 'region,qty\nN,1\n',
      'big.json': '{"rows":[{"id":1}]}',
      'package.json': '{}\n',
    }
    const script = ['set -e', 'gzip -k app.jsonl', ...EXAMPLES.map(([command]) => command)].join('\n')
    expect(bash(script, { files })).toMatchObject({ stderr: '', status: 0 })
  })

  test('explains each verb, format, helper and option by name', async () => {
    for (const { name, description } of definitions)
      expect(oneLine(await topicHelp(name, registry))).toContain(description)
    for (const { name, description } of options)
      expect(oneLine(await topicHelp(dashed(name), registry))).toContain(description)
  })

  test.each([
    ['--help sortBy', /^sortBy F\n/],
    ['sortBy -h', /^sortBy F\n/],
    ['--help=csv', /^--from csv\n[^]*^--to csv\n/m],
    ['--help -o', /^-o, --output FILE\n/],
    ['--help -S', /--spaces[^]*--skip-header/],
    ['--help stddev', /^aggregate F\n[^]*stddev/],
    ['--help in-place', /^--in-place\n/],
    ['.a --to nope --bad --help', /^pxi: JavaScript/],
  ])('pxi %s', (line, page) => expect(pxi(line.split(' ')).stdout).toMatch(page))

  test('an unknown name gets the nearest', () => {
    expect(pxi(['--help', 'agregate'])).toMatchObject({
      stderr: expect.stringContaining('aggregate?'),
      status: 2,
    })
  })

  test('--version is that of the package, even with a broken user module', () => {
    const { version } = JSON.parse(fs.readFileSync(path.join(BIN, '../../package.json'), 'utf8'))
    expect(pxi(['--version'], { files: { '.pxi.js': '(' } }).stdout).toBe(`${version}\n`)
  })

  test('a bare pxi on a terminal prints short usage', async () => {
    const terminal = pty.spawn('sh', ['-c', 'pxi; echo "status $?"; read line'], {
      env: environmentIn(folderWith()),
    })
    onTestFinished(() => terminal.kill())
    let screen = ''
    await new Promise((resolve) => terminal.onData((text) => /status \d/.test((screen += text)) && resolve()))
    expect(screen).toMatch(/^Usage: pxi [^]*pxi --help\s+status 0/)
  })
})

test.skipIf(!isInstalled('groff'))('the man page is valid, and names everything', () => {
  const args = ['-man', '-Tascii', '-ww', '-P-cbou', path.join(BIN, '../pxi.1')]
  const { stdout, stderr } = spawnSync('groff', args, { encoding: 'utf8' })
  expect(stderr).toBe('')
  expect(stdout.split(/[\s,]+/)).toEqual(expect.arrayContaining(everyName))
})

describe('completions', () => {
  const files = { 'count me.csv': '', 'other.json': '' }
  const CASES = [
    ['coun', ['count', 'count me.csv', 'countBy']],
    ['--in-pl', ['--in-place']],
    ['--to ts', ['tsv']],
    ['--with fl', ['flatMap']],
    ['--color a', ['always', 'auto']],
    ['-o co', ['count me.csv']],
    ['--threads co', []],
  ]
  const linesOf = ({ stdout }) =>
    stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => line.split('\t')[0])
      .toSorted()

  test.each(CASES)('bash: pxi %s', (typed, offered) => {
    const [current, previous = 'pxi'] = typed.split(' ').toReversed()
    const script = `eval "$(pxi --completion bash)"; _pxi pxi ${current} ${previous}; printf '%s\\n' "\${COMPREPLY[@]}"`
    expect(linesOf(bash(script, { files }))).toEqual(offered)
  })

  test.skipIf(!isInstalled('fish'))('fish', () => {
    const folder = folderWith({ ...files, 'pxi.fish': pxi(['--completion', 'fish']).stdout })
    for (const [typed, offered] of CASES)
      expect(linesOf(bash(`fish -N -c 'source pxi.fish; complete -C "pxi ${typed}"'`, { folder }))).toEqual(
        offered,
      )
  })

  test.skipIf(!isInstalled('zsh'))('zsh', async () => {
    const folder = folderWith(files)
    const terminal = pty.spawn('zsh', ['-f'], { cwd: folder, env: environmentIn(folder) })
    onTestFinished(() => terminal.kill('SIGKILL'))
    let screen = ''
    const shown = (pattern) =>
      new Promise((resolve) => terminal.onData((text) => pattern.test((screen += text)) && resolve()))
    terminal.write(
      'autoload compinit; compinit -uD; eval "$(pxi --completion zsh)"; pxi() { echo "<$*>" }; echo $((6*7))\r',
    )
    await shown(/42\r\n[^]*[%#] /)
    terminal.write('pxi aggr\t --in-p\t --to ts\t --from=ya\t oth\t\r')
    await shown(/<a.*>\r/)
    expect(screen).toContain('<aggregate --in-place --to tsv --from=yaml other.json>')
  })
})

describe('the end of the process', () => {
  test.each([
    ['x => void Promise.reject(Error("lost"))', 'a promise that nothing awaited failed: lost'],
    ['x => new Promise(() => setTimeout(() => { throw "late" }))', 'uncaught error: late'],
    ['x => new Promise(() => {})', 'a promise never settled, so the run could not finish'],
  ])('%s', (text, message) =>
    expect(pxi(['-n', text])).toMatchObject({ stderr: `pxi: ${message}\n`, status: 1 }),
  )

  test('waits for neither a timer nor an open stdin', async () => {
    const args = [BIN, '--no-config', 'x => (setInterval(() => {}, 1000), x)', 'head', '1']
    const child = spawn(process.execPath, args)
    onTestFinished(() => child.kill('SIGKILL'))
    child.stdin.write('1\n')
    expect(await once(child, 'exit')).toEqual([0, null])
  })
})
