import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { withLazyModules } from '../../scripts/lazy-modules.mjs'
import { BIN, folderWith, pxi } from '../support/command.js'

const PROBE = 'console.error(require(process.argv[1]).script.cachedDataRejected === false)'

/** An install that was built under another Node, and a fresh home. */
function install() {
  const [dist, home] = [folderWith(), folderWith()]
  for (const name of ['pxi.cjs', 'pxi.bundle.js', 'kernel.wasm'])
    fs.copyFileSync(path.join(BIN, '..', name), path.join(dist, name))
  const folder = path.join(home, '.cache/pxi')
  const args = (stage) => ['-e', PROBE, path.join(dist, 'pxi.cjs'), '-n', stage]
  return {
    dist,
    home,
    folder,
    args,
    file: () => path.join(folder, fs.readdirSync(folder)[0]),
    /** Runs the command, which must work, and says whether it came from a cache. */
    isCached(env = {}, stage = '1 + 1') {
      const { stdout, stderr } = spawnSync(process.execPath, args(stage), {
        env: { HOME: home, ...env },
        encoding: 'utf8',
      })
      expect(stdout).toBe('2\n')
      return JSON.parse(stderr)
    },
  }
}

describe("the build's cache", () => {
  test('is accepted, and then nothing is written to the home', () => {
    const home = folderWith()
    const { stderr } = spawnSync(process.execPath, ['-e', PROBE, BIN, '--version'], {
      encoding: 'utf8',
      env: { HOME: home },
    })
    expect([stderr, fs.readdirSync(home)]).toEqual(['true\n', []])
  })

  test('is accepted for a large input too, and by the workers', () => {
    const folder = folderWith({ 'large.jsonl': '{"a":1,"b":"some text"}\n'.repeat(2 ** 21) })
    // The function is slow enough for a worker to take part. One whose cache is refused leaves its own.
    const stage = '[...Array(8).keys()].includes(.a + 9)'
    const { status } = pxi(['filter', stage, 'large.jsonl', '--threads', '2'], { folder })
    expect([status, fs.readdirSync(folder)]).toEqual([0, ['large.jsonl']])
  })

  test.each([
    ['with it', {}],
    ['under flags for which V8 refuses it', { NODE_OPTIONS: '--max-old-space-size=500' }],
  ])('import() works in an expression and a function file %s', (_, env) => {
    const folder = folderWith({ 'sep.js': 'module.exports = async () => (await import("node:path")).sep' })
    for (const stage of ['(await import("node:path")).sep', 'fn:sep.js'])
      expect(pxi(['-n', stage], { env, folder })).toMatchObject({ stdout: '"/"\n', stderr: '', status: 0 })
  })
})

describe("the user's cache", () => {
  test('is made by the first run, is private, and grows only for a new kind of command', () => {
    const { isCached, folder, file } = install()
    expect(isCached()).toBe(false)
    expect([folder, file()].map((each) => fs.statSync(each).mode & 0o777)).toEqual([0o700, 0o600])
    const first = fs.statSync(file())
    expect(isCached()).toBe(true)
    expect(fs.statSync(file()).ino).toBe(first.ino)
    expect(isCached({}, 'flat({a: 2}).a')).toBe(true)
    expect(fs.statSync(file()).size).toBeGreaterThan(first.size)
  })

  test('is kept for each set of flags, and under XDG_CACHE_HOME', () => {
    const { isCached, home } = install()
    const plain = { XDG_CACHE_HOME: path.join(home, 'elsewhere') }
    const flagged = { ...plain, NODE_OPTIONS: '--max-old-space-size=500' }
    expect([plain, flagged, plain, flagged].map((env) => isCached(env))).toEqual([false, false, true, true])
    expect(fs.readdirSync(home)).toEqual(['elsewhere'])
  })

  const rewrite = (file, change) => fs.writeFileSync(file, change(fs.readFileSync(file)))
  test.each([
    ['cut short', ({ file }) => rewrite(file(), (bytes) => bytes.subarray(0, 5000))],
    ['damaged inside', ({ file }) => rewrite(file(), (bytes) => bytes.fill(7, 20_000, 30_000))],
    ['open to others', ({ file }) => fs.chmodSync(file(), 0o666)],
    [
      'of another Node',
      ({ file }) =>
        rewrite(file(), (bytes) =>
          Buffer.from(bytes.toString('latin1').replaceAll(process.version, 'v1.0.0'), 'latin1'),
        ),
    ],
    [
      'of a bundle that has changed but kept its length',
      ({ dist }) => rewrite(`${dist}/pxi.bundle.js`, (bytes) => bytes),
    ],
  ])('is made again if it is %s', (_, spoil) => {
    const installed = install()
    installed.isCached()
    spoil(installed)
    expect([installed.isCached(), installed.isCached()]).toEqual([false, true])
  })

  test('is done without where it has no place', () => {
    const { isCached, home } = install()
    fs.writeFileSync(`${home}/.cache`, '')
    for (const HOME of [home, `${home}/absent`, ''])
      expect([isCached({ HOME }), isCached({ HOME })]).toEqual([false, false])
    expect(fs.readdirSync(home)).toEqual(['.cache'])
  })

  test('is one sound file after several first runs at once', async () => {
    const { isCached, args, home, folder } = install()
    const runs = [1, 2, 3, 4].map(() =>
      spawn(process.execPath, args('1'), { env: { HOME: home }, stdio: 'ignore' }),
    )
    expect(await Promise.all(runs.map((run) => once(run, 'exit')))).toEqual(runs.map(() => [0, null]))
    expect(fs.readdirSync(folder)).toHaveLength(1)
    expect(isCached()).toBe(true)
  })
})

test('a module runs at its first use, unless that could change what it does', () => {
  const code = `(function (log, loaded) {
// src/waits.ts
var one = log("waits"), Box = class {};
function two() { return 2; }
// src/changes.ts
var count = log("changes");
function bump() { count++; }
// src/main.ts
log("main"); bump();
log([{ one }, new Box() instanceof Box, two(), count]);
})`
  const lines = []
  new Function(`return ${withLazyModules(code, 'loaded')}`)()((line) => lines.push(line), [])
  expect(lines).toEqual(['changes', 'main', 'waits', [{ one: 3 }, true, 2, 2]])
})
