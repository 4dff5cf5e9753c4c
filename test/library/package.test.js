import fs from 'node:fs'
import path from 'node:path'
import { transformSync } from 'esbuild'
import { expect, test } from 'vitest'
import { libraryDeclarations } from '../../scripts/declarations.mjs'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { bash, folderWith } from '../support/command.js'
import { libraryExamples } from '../support/examples.js'
import { ROOT, SAMPLE_DATA } from '../support/pages.js'

/** Runs a file in a project that depends on this checkout. */
function runInProject(name, source) {
  const folder = folderWith({ [name]: source })
  fs.cpSync(SAMPLE_DATA, folder, { recursive: true })
  fs.mkdirSync(path.join(folder, 'node_modules'))
  fs.symlinkSync(ROOT, path.join(folder, 'node_modules/pxi'))
  const { stdout, stderr } = bash(`"$NODE" ${name}`, { folder, env: { NODE: process.execPath } })
  return stdout + stderr
}

test.each(libraryExamples())('the example at $title prints what the page shows', ({ source, output }) => {
  expect(runInProject('example.mjs', transformSync(source, { loader: 'ts' }).code)).toBe(output)
})

// After a change that is meant: npx vitest run test/library --update
test('the exported names and types are those that were promised', async () => {
  const withoutComments = libraryDeclarations().replace(/^ *\/\*\*[^]*?\*\/\n/gm, '')
  await expect(withoutComments).toMatchFileSnapshot('api.d.ts.snap')
})

test('the types name every verb, and every option of a format or verb', () => {
  const { verbs, readers, writers } = builtinRegistry()
  const declarations = libraryDeclarations()
  const options = [...verbs, ...readers, ...writers].flatMap((each) => each.options ?? [])
  expect(verbs.map(({ name }) => name).filter((name) => !declarations.includes(`'${name}'`))).toEqual(['id'])
  const untyped = options.map(({ name }) => name).filter((name) => !declarations.includes(` ${name}?:`))
  // It is accepted for pf's sake, and does nothing.
  expect(new Set(untyped)).toEqual(new Set(['noBulk']))
})

test('import and require give the same library', () => {
  const source = `
    const required = require('pxi')
    import('pxi').then((imported) => {
      const names = Object.keys(required)
      console.log(names.includes('read'), names.filter((name) => imported[name] !== required[name]))
    })`
  expect(runInProject('both.cjs', source)).toBe('true []\n')
})

test('the library holds and loads nothing of the command or the explorer', () => {
  const source = `
    const { run } = require('pxi')
    run('requests.jsonl', ['.level']).next().then(({ value }) => console.log(value, Object.keys(require.cache)))`
  const output = runInProject('loaded.cjs', source)
  const foreign = /node_modules\/(?:ink|react|yargs|chokidar)|src\/(?:cli|tui)\//
  expect(output).toMatch(/^info .*index\.cjs/s)
  expect(output).not.toMatch(foreign)
  expect(fs.readFileSync(path.join(ROOT, 'dist/index.cjs'), 'utf8').match(foreign)).toBeNull()
})
