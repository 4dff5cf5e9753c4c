// What a sort or many groups yield at the end is written by another thread, and must arrive as it would have.
import { describe, expect, test } from 'vitest'
import { WriteBehind } from '../../src/engine/io/write-behind.ts'
import { bash, folderWith } from '../support/command.js'

describe('the sink', () => {
  const sizes = { direct: 10, piece: 8 }
  const later = () => new Promise((resolve) => setTimeout(resolve, 1))

  test('keeps the order, though the caller reuses its buffer and the writes are slow', async () => {
    const [written, background] = [[], []]
    const slowly = (bytes) => later().then(() => void background.push(written.push(`${bytes}`)))
    const sink = new WriteBehind({ write: (bytes) => void written.push(`${bytes}`) }, slowly, sizes)
    const texts = Array.from({ length: 40 }, (_, n) => `${n},`.repeat(n % 7))
    const buffer = Buffer.alloc(32)
    for (const text of texts) await sink.write(buffer.subarray(0, buffer.write(text)))
    await sink.end()
    expect(written.join('')).toBe(texts.join(''))
    expect(background.length).toBeGreaterThan(10)
  })

  test('reports a failure of its last write', async () => {
    const failing = () => later().then(() => Promise.reject(new Error('no space')))
    const sink = new WriteBehind({ write() {} }, failing, sizes)
    await sink.write(Buffer.alloc(12))
    await expect(sink.end()).rejects.toThrow('no space')
  })
})

describe('the command', () => {
  const line = (n) => `{"k":${(n * 7919) % 80_000},"text":"${'x'.repeat(80)}"}\n`
  const input = Array.from({ length: 80_000 }, (_, n) => line(n)).join('')
  const run = (script) => bash(script, { folder: folderWith({ 'in.jsonl': input }) })

  test.each(['sortBy .k', "aggregate '{k: .k, t: .text, n: count()}'"])('writes all of %s', (stages) => {
    const { stdout, stderr } = run(
      `pxi ${stages} in.jsonl | cksum; pxi ${stages} in.jsonl --no-optimize | cksum`,
    )
    const [tuned, plain] = stdout.split('\n')
    expect([tuned, stderr]).toEqual([plain, ''])
    expect(Number(tuned.split(' ')[1])).toBeGreaterThan(7e6)
  })

  test('ends quietly when its reader leaves', () => {
    const { stdout, stderr } = run('pxi sortBy .k in.jsonl | head -c 5000000 | wc -c; echo ${PIPESTATUS[0]}')
    expect([stdout.trim().split('\n'), stderr]).toEqual([['5000000', '0'], ''])
  })

  test('keeps a message in its place where both go to one file', () => {
    const stages = `sortBy .k 'x => x.k === 70000 ? x.no.such : x' in.jsonl`
    const { stdout } = run(`pxi ${stages} > out 2>&1; grep -n -m1 -v '^{' out | cut -d: -f1`)
    expect(stdout).toBe('70001\n')
  })
})
