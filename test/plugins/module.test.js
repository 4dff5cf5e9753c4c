import { describe, expect, test } from 'vitest'
import { pxi } from '../support/command.js'

const naming = (name) => `module.exports = {context: {who: () => '${name}'}}`
const who = (files, args = [], env) => pxi(['-n', '-r', 'who', ...args], { files, env })

describe('which module is loaded', () => {
  test('~/.pxi, else ~/.klp, else ~/.pfrc', () => {
    const pf = { '.pfrc/index.js': naming('pf') }
    const klp = { ...pf, '.klp.js': naming('klp') }
    expect(who(pf).stdout).toBe('pf\n')
    expect(who({ ...klp, '.pxi/notes.txt': '' }).stdout).toBe('klp\n')
    expect(who({ ...klp, '.pxi': naming('pxi') }).stdout).toBe('pxi\n')
  })

  test.each([
    ['.cjs', { '.pxi/index.cjs': naming('me') }],
    ['a main file', { '.pxi/package.json': '{"main": "lib/a.js"}', '.pxi/lib/a.js': naming('me') }],
    ['named exports', { '.pxi.mjs': "export const context = {who: () => 'me'}" }],
    ['module syntax in a .js file', { '.pxi/index.js': "export default {context: {who: () => 'me'}}" }],
    [
      'top-level await',
      { '.pxi/index.mjs': "const me = await 'me'\nexport default {context: {who: () => me}}" },
    ],
  ])('%s', (_, files) => expect(who(files)).toMatchObject({ stdout: 'me\n', stderr: '', status: 0 }))

  test('--config takes a folder, and must exist', () => {
    expect(who({ 'mine/index.js': naming('mine') }, ['--config=mine']).stdout).toBe('mine\n')
    expect(who({}, ['--config', 'gone.js'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('gone.js'),
    })
  })

  test('an empty HOME does not mean the working folder', () => {
    expect(who({ '.pxi.js': naming('here') }, [], { HOME: '' })).toMatchObject({ stdout: '', status: 2 })
  })

  test('it runs once', () => {
    const files = { '.pxi.js': "console.error('loaded')" }
    expect(pxi(['-n', '1'], { files })).toMatchObject({ stdout: '1\n', stderr: 'loaded\n' })
  })
})

describe('a broken module', () => {
  test.each([
    ['\n\nnope()', /\.pxi\.js, line 3: nope is not defined/],
    ['\nconst = 1', /\.pxi\.js, line 2: /],
    ["require('not-installed')", /Cannot find module 'not-installed'/],
    ['throw null', /: null/],
    ['module.exports = {plugins: {}}', /plugins must be an array/],
    ['module.exports = {plugins: [undefined]}', /plugins\[0\] must be an object/],
    [
      "module.exports = {plugins: [{appliers: [{name: 'a'}]}]}",
      /plugins\[0\]\.appliers\[0\] \("a"\) needs a function/,
    ],
    ['module.exports = {context: 5}', /context must be an object/],
  ])('%s', (source, message) => {
    const { stderr, status } = pxi(['-n', '1'], { files: { '.pxi.js': source } })
    expect(status).toBe(2)
    expect(stderr).toMatch(message)
    expect(stderr.trimEnd().split('\n')).toEqual([expect.any(String), expect.stringContaining('--no-config')])
  })
})

describe('defaults', () => {
  test('a flag overrides noPlugins', () => {
    const files = { '.pxi.js': "module.exports = {defaults: {noPlugins: true, serializer: 'csv'}}" }
    expect(pxi([], { files, stdin: '{"a": 1}\n' }).stdout).toBe('{"a": 1}\n')
    expect(pxi(['--no-plugins=false'], { files, stdin: '{"a": 1}\n' }).stdout).toBe('a\n1\n')
  })

  test('a chunker named line is the default, as it was', () => {
    const chunker = "{name: 'line', func: () => (data) => ({chunks: data ? data.split(',') : []})}"
    const files = { '.pxi.js': `module.exports = {plugins: [{chunkers: [${chunker}]}]}` }
    expect(pxi([], { files, stdin: '1,2' }).stdout).toBe('1\n2\n')
  })
})
