import path from 'node:path'
import { expect, test } from 'vitest'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { usedFiles } from '../../src/tui/host/used-files.ts'

test('a join is watched at the file that it reads, though its name starts with @', () => {
  const pipeline = { inputs: [], stages: [{ verb: 'join', args: ['@types/ids.csv', '.id'] }], options: {} }
  expect(usedFiles(pipeline, builtinRegistry(), {})).toEqual([
    { file: path.resolve('@types/ids.csv'), role: 'input' },
  ])
})
