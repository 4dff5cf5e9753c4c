import path from 'node:path'
import { expect, test } from 'vitest'
import { findDifference } from '../bench/compare.mjs'
import { bash, folderWith } from './support/command.js'
import { ROOT } from './support/pages.js'

function differenceOf(ours, theirs, options) {
  const folder = folderWith({ ours, theirs })
  return findDifference(path.join(folder, 'ours'), path.join(folder, 'theirs'), options)
}

test.each([
  ['{"a":"é","b":1}\n', '{"b": 1.0, "a": "\\u00e9", "c": null}\n'],
  ['{"cell":"4.50","empty":""}\n', '{"cell":4.5,"empty":null}\n'],
  ['0.30000000000000004\n', '0.3\n'],
])('%j and %j are the same answer', (ours, theirs) => {
  expect(differenceOf(ours, theirs)).toBeUndefined()
})

test.each([
  ['1\n2\n', '1\n'],
  ['1\n', '1\n2\n'],
  ['1\n2\n', '2\n1\n'],
  ['1546300800\n', '1546300801\n'],
  ['{"a":1}\n', '{"a":1,"b":2}\n'],
  ['{"a":1,"b":2}\n', '{"a":1}\n'],
  ['[1]\n', '[1,null]\n'],
  ['1,2\n', '1,3\n'],
])('%j and %j differ', (ours, theirs) => {
  expect(differenceOf(ours, theirs)).toMatch(/^line \d/)
})

test('groups may come in any order', () => {
  expect(differenceOf('1\n2\n', '2\n1\n', { anyOrder: true })).toBeUndefined()
})

test('a peer with a wrong answer gets no time, and fails the run', () => {
  const script = `chmod +x jq; PATH=$PWD:$PATH "$NODE" "$BENCH" peers --rows 30 --repeats 1 --only 'JSON 3' --tools jq,baseline --data data`
  const { stdout, stderr, status } = bash(script, {
    files: { jq: '#!/bin/sh\necho 1.0\n' },
    env: { NODE: process.execPath, BENCH: path.join(ROOT, 'bench/run.mjs') },
  })
  expect(stdout).toMatch(/\| JSON 3 +\| +[\d.]+ \| wrong answer \| +[\d.]+ \|/)
  expect(stderr).toContain('JSON 3, jq: line 1 is 1.0, but pxi gave {"time":1546300800}')
  expect(status).toBe(1)
})
