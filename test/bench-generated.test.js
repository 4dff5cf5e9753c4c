import fs from 'node:fs'
import path from 'node:path'
import { expect, test, vi } from 'vitest'
import { differenceByValue } from '../bench/answers.mjs'
import { invent } from '../bench/generated/invent.mjs'
import { KINDS } from '../bench/generated/kinds.mjs'
import { folderWith, pxi } from './support/command.js'

const SIZE = 3000
const ONE_OF_EACH = Object.keys(KINDS).length

// Each file that is generated is announced there.
vi.spyOn(console, 'error').mockImplementation(() => {})

test('a seed decides the jobs, and asking for more only adds some', () => {
  const { jobs } = invent(7, 50)
  expect(invent(7, 100).jobs.slice(0, 50)).toEqual(jobs)
  expect(invent(8, 50).jobs).not.toEqual(jobs)
})

test('a seed decides the data', async () => {
  const textOf = async (seed) =>
    fs.readFileSync(await invent(seed, 0, folderWith()).fileOf('nested.jsonl', SIZE), 'utf8')
  expect(await textOf(7)).toBe(await textOf(7))
  expect(await textOf(8)).not.toBe(await textOf(7))
})

test('every seed has data for every kind of job', () => {
  for (let seed = 1; seed <= 30; seed++) {
    const kinds = invent(seed, ONE_OF_EACH).jobs.map(({ name }) => name.replace(/^#\d+ /, ''))
    expect(kinds.sort()).toEqual(Object.keys(KINDS).sort())
  }
})

test('a job of each kind runs without a bad record or a warning', async () => {
  const folder = folderWith()
  const { jobs, datasets, fileOf } = invent(1, ONE_OF_EACH, folder)
  for (const { args } of jobs) {
    for (const arg of args) if (Object.hasOwn(datasets, arg)) await fileOf(arg, SIZE)
    const { stderr, status } = pxi(args, { folder: path.join(folder, String(SIZE)) })
    expect({ args, stderr, status }).toEqual({ args, stderr: '', status: 0 })
  }
})

function differenceOf(job, ours, theirs) {
  const folder = folderWith({ ours, theirs })
  return differenceByValue(path.join(folder, 'ours'), path.join(folder, 'theirs'), job)
}

test.each([
  [{}, '{"a":"4.50","b":""}\n', '{"c":null,"a":4.5}\n'],
  [{}, '"2024-03-01T10:00:00.500Z"\n', '{"at":"2024-03-01 10:00:00.5"}\n'],
  [{ compare: 'unordered' }, '0.3\n7\n', '7.000000000000001\n0.30000000000000004\n'],
  [{ output: 'csv' }, 'a,in.b\n"x\n""y""",1\n', 'b,a\n1.0,"x\n""y"""\n'],
])('as %j, %j and %j are the same answer', async (job, ours, theirs) => {
  expect(await differenceOf(job, ours, theirs)).toBeUndefined()
})

test.each([
  [{}, '1\n2\n', '2\n1\n'],
  [{}, '{"a":1,"b":2}\n', '{"a":2,"b":1}\n'],
  [{}, '1709251200001\n', '1709251200002\n'],
  [{}, '12.3456\n', '12.3457\n'],
  [{}, '"2024-03-01T10:00:00.500Z"\n', '"2024-03-01 10:00:00.05"\n'],
  [{ compare: 'unordered' }, '1\n1\n2\n', '1\n2\n2\n'],
  [{ compare: 'count' }, '1\n', '1\n2\n'],
  [{ output: 'csv' }, 'a,b\n"x\ny",1\n', 'a,b\n"x\nz",1\n'],
  [{ output: 'tsv' }, 'a\tb\n1\t2\n', 'a\tb\n1\t3\n'],
])('as %j, %j and %j differ', async (job, ours, theirs) => {
  expect(await differenceOf(job, ours, theirs)).toMatch(/^line \d/)
})
