import { expect, test } from 'vitest'
import { pxi } from '../support/command.js'

const stdin = '{"id":12345678901234567890}\n'
const plugin = `module.exports = { plugins: [{ serializers: [
  { name: 'throws', func: () => (jsons) => ({ err: [], str: jsons.map((x) => JSON.stringify(x)).join('') }) },
  { name: 'reports', func: () => (jsons) => {
    try { return { err: [], str: jsons.map((x) => JSON.stringify(x)).join('') } }
    catch (error) { return { err: [{ msg: error.message }], str: '' } }
  } },
] }] }`

test.each([['--to', 'throws'], ['--to', 'reports'], ['.id.toFixed(1)']])(
  'code that fails on a BigInt is told the ways out, and --lossy is one (%#)',
  (...args) => {
    const files = { '.pxi.js': plugin }
    expect(pxi(args, { stdin, files })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Number\(\).*--lossy/),
    })
    expect(pxi([...args, '--lossy'], { stdin, files })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('1234567890123456'),
    })
  },
)
