// The printed command is the truth: run in a real shell, its output begins with the preview.
import { fork, spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { formatCommand } from '../../src/cli/print.ts'
import { reduce, requestOf } from '../../src/tui/state/reducer.ts'
import { BIN, environmentIn, folderWith } from '../support/command.js'
import { explore, jsonLines } from './explorer.js'
import { press, stateWith } from './session.js'
import { runsTimes } from '../support/runs.js'

const SHELLS = ['sh', 'bash', 'zsh', 'fish'].filter((shell) => spawnSync(shell, ['-c', ':']).status === 0)
const awkward = fc.string({
  unit: fc.constantFrom(...'\'"`$!\\ \n*?;&|(){}#~=-é東a', '$(x)', '!!'),
  minLength: 1,
  maxLength: 8,
})

/** Asks the real preview process, and gives its last answer. */
function previewer(folder) {
  const child = fork(path.join(BIN, '../explorer-process.cjs'), {
    cwd: folder,
    env: { HOME: folder },
    execArgv: [],
    serialization: 'advanced',
  })
  onTestFinished(() => child.kill())
  let id = 0
  return (request) =>
    new Promise((resolve) => {
      const preview = {}
      child.removeAllListeners('message').on('message', (reply) => {
        if (reply.id === id) Object.assign(preview, reply.update)
        if (reply.id === id && 'activity' in reply.update && !reply.update.activity) resolve(preview)
      })
      child.send({ id: ++id, request: { ...request, revision: id }, spools: {} })
    })
}

test('for any stages, file name and writer', async () => {
  const folder = folderWith()
  const env = environmentIn(folder)
  const preview = previewer(folder)
  // A key that comes late changes a header, which the first three records would not show.
  const data = jsonLines(1200, (n) => ({
    n,
    2: 'two',
    1: 'one',
    ...(n === 700 && { late: 'x'.repeat(30) }),
  })).replaceAll('"n":1,', '"n":1.0,')
  const stage = fc.oneof(
    awkward.map((text) => `.text = ${JSON.stringify(text)}`),
    awkward.map((text) => `x => ({...x, [\`${text.replace(/[`$\\]/g, '\\$&')}\`]: '!'})`),
    awkward.map((text) => `filter .n !== ${JSON.stringify(text)} // ${text.replaceAll('\n', '')}`),
    fc.constantFrom('sortByDesc .n', 'head 2', 'omit 1', 'filter .n % 500 === 0'),
  )
  const writer = fc.constantFrom('json', 'array', 'csv', 'table', 'markdown', 'yaml', 'logfmt')
  await fc.assert(
    fc.asyncProperty(
      fc.array(stage, { maxLength: 3 }),
      awkward.filter((name) => name !== '-'),
      writer,
      fc.constantFrom(...SHELLS),
      async (stages, file, to, shell) => {
        fs.writeFileSync(path.join(folder, file), data)
        const start = stateWith([], { inputs: [file], to, options: { preview: 3 } })
        const state = stages.reduce(
          (now, text) => press(reduce(now, { type: 'paste', text }), '<C-n>'),
          start,
        )
        const request = requestOf(state)
        const { answer, problem } = await preview(request)
        const command = formatCommand(request.pipeline, state.registry)
        const { stdout } = spawnSync(shell, ['-c', command], { cwd: folder, env, encoding: 'utf8' })

        expect(problem).toBeUndefined()
        expect(command).not.toContain('\n')
        expect(answer.partial).toBe(false)
        expect(answer.text.split('\n').length).toBeGreaterThanOrEqual(answer.count)
        expect(answer.count).toBeGreaterThan(0)
        expect(stdout.slice(0, answer.text.length)).toBe(answer.text)
      },
    ),
    runsTimes(0.4),
  )
})

test('from the screen to an interactive shell, which expands ! too', async () => {
  const file = "it's $a `b` !c.jsonl"
  const explorer = await explore([file], { files: { [file]: '{"a":"x"}\n' } })
  explorer.press("`${.a}!! '$x' \\``")
  await explorer.outputs('"x!! \'$x\' `"')
  const command = await explorer.leave('<C-p>')
  const options = {
    cwd: explorer.folder,
    env: environmentIn(explorer.folder),
    input: `${command}\n`,
    encoding: 'utf8',
    detached: true,
  }
  expect(spawnSync('bash', ['--norc', '-i'], options).stdout).toBe('"x!! \'$x\' `"\n')
})
