import { execFileSync } from 'node:child_process'
import dotenv from 'dotenv'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { patchEnv } from '../../src/engine/formats/env/patch.ts'
import { patchIni } from '../../src/engine/formats/ini/patch.ts'
import { awkwardText, read, soupOf, textOf, write } from './harness.js'

const plain = { noNullPrototype: true, maxKeys: 4 }

function editOf(format, patch, text) {
  return (change) => {
    const [before, after] = [read(format, text).values[0], read(format, text).values[0]]
    change(after)
    return patch(text, before, after, () => {})
  }
}

describe('INI', () => {
  test.each([
    ['[a]\nneeds =\n    x>=1\n\n    y = z\nk: v\n', { a: { needs: '\nx>=1\n\ny = z', k: 'v' } }],
    [
      '[core]\n\tbare = false\n[remote "o"] ; why\n\turl = a:b\n',
      { core: { bare: 'false' }, 'remote "o"': { url: 'a:b' } },
    ],
    ['[m]\nskip-networking\nk=1\n  j=2\n[m]\nk=3\n', { m: { 'skip-networking': '', k: '3', j: '2' } }],
    ['a = "x ; y" ; why\nb = "x" y\nc = "x"\n  "y"\n', { a: 'x ; y', b: '"x" y', c: '"x"\n"y"' }],
    ['//host/:_token=a # b\n', { '//host/:_token': 'a # b' }],
  ])('reads %j', (text, record) => expect(read('ini', text).values).toEqual([record]))

  test.each(['a=1\n[open\n', 'a=1\nsome words\n', 'a=1\n[a]\n'])('reports line 2 of %j', (text) => {
    expect(read('ini', text)).toMatchObject({ values: [], bad: [{ line: 2 }] })
  })

  test('what is written reads back, or is refused', async () => {
    let written = 0
    const name = fc.oneof(awkwardText, fc.constantFrom('a', 'b c', '1'))
    const record = fc.dictionary(name, fc.oneof(awkwardText, fc.dictionary(name, awkwardText, plain)), plain)
    await fc.assert(
      fc.asyncProperty(record, async (value) => {
        const { text, bad } = await write('ini', [value])
        if (bad.length > 0) return void expect(text).toBe('')
        written++
        expect(read('ini', text).values).toEqual([value])
      }),
    )
    expect(written).toBeGreaterThan(10)
  })

  test('what may be a comment in a value gets a warning', () => {
    expect(read('ini', 'a = #fff\nb = 1 ; why\n').warnings).toMatchObject([
      { message: expect.stringContaining('"b"') },
    ])
  })

  test('a changed value keeps its quotes and their comment', () => {
    expect(editOf('ini', patchIni, 'a = "" ; why\n')((r) => (r.a = 'x'))).toBe('a = "x" ; why\n')
  })

  const FILE = '; licence\n\n[a]\n# why\nk=1\nlist=\n  x\n\n; second\n[b]\nk=2\nk=3\n'
  test.each([
    [(r) => (r.a.k = 5), 'k=1', 'k=5'],
    [(r) => (r.b.k = 5), 'k=3', 'k=5'],
    [(r) => (r.a.list += '\ny'), '  x\n', '  x\n  y\n'],
    [(r) => (r.b.j = 'x'), 'k=3\n', 'k=3\nj=x\n'],
    [(r) => delete r.a.k, '# why\nk=1\n', ''],
    [(r) => delete r.b, '\n; second\n[b]\nk=2\nk=3\n', ''],
    [(r) => (r.c = { k: 1 }), 'k=3\n', 'k=3\n\n[c]\nk=1\n'],
    [(r) => (r.top = 1), '[a]', 'top=1\n[a]'],
  ])('%s changes only its own text', (change, old, now) => {
    expect(editOf('ini', patchIni, FILE)(change)).toBe(FILE.replace(old, now))
  })

  test('any change reads back as it was made', () => {
    const [key, value] = [fc.constantFrom('a', 'b', 'c'), fc.constantFrom('', '1', 'x y', '\np\nq')]
    const record = fc.dictionary(key, fc.oneof(value, fc.dictionary(key, value, plain)), plain)
    return fc.assert(
      fc.asyncProperty(record, record, async (before, after) => {
        const patched = patchIni(await textOf('ini', [before]), before, after)
        expect(read('ini', patched).values).toEqual([after])
      }),
    )
  })
})

describe('.env', () => {
  const record = fc.dictionary(
    fc.constantFrom('V_A', 'V_B', 'V_C'),
    fc
      .oneof(awkwardText, fc.string({ unit: fc.constantFrom(...'\'"\\n\n#$ `') }))
      .filter((text) => !text.includes('\0')),
    plain,
  )

  test('values are read as dotenv reads them', () => {
    const value = soupOf(['a', ' ', '"', "'", '`', '\\', '\\n', '#', '=', '$'], 8)
    const line = fc
      .tuple(fc.constantFrom('A=', 'export B = ', 'c.d: x'), value)
      .map((parts) => `${parts.join('')}\n`)
    fc.assert(
      fc.property(fc.array(line, { minLength: 1, maxLength: 4 }), (lines) => {
        expect(read('env', lines.join('')).values).toEqual([dotenv.parse(lines.join(''))])
      }),
    )
  })

  test('what is written without a warning reads back, here and in dotenv', () =>
    fc.assert(
      fc.asyncProperty(record, async (value) => {
        const { text, warnings } = await write('env', [value])
        fc.pre(warnings.length === 0)
        expect([read('env', text).values[0], dotenv.parse(text)]).toEqual([value, value])
      }),
    ))

  test.skipIf(process.platform === 'win32')('sh reads every value as it was', async () => {
    const values = fc.sample(record, 100).flatMap(Object.values)
    const text = await textOf('env', [Object.fromEntries(values.map((value, index) => [`V${index}`, value]))])
    const script = `${text}printf '%s\\0' ${values.map((_, index) => `"$V${index}"`).join(' ')}`
    expect(execFileSync('sh', { input: script, encoding: 'utf8' }).split('\0').slice(0, -1)).toEqual(values)
  })

  const FILE = '# settings\nA=1\n\n# why\nexport B="x" # note\nexport C=$HOME\n'
  test.each([
    [(r) => (r.A = 'a b'), 'A=1', "A='a b'"],
    [(r) => (r.B = 'y'), '"x"', '"y"'],
    [(r) => (r.B = '$y'), '"x"', "'$y'"],
    [(r) => (r.D = 4), '$HOME\n', '$HOME\nexport D=4\n'],
    [(r) => delete r.B, '# why\nexport B="x" # note\n', ''],
  ])('%s changes only its own text', (change, old, now) => {
    expect(editOf('env', patchEnv, FILE)(change)).toBe(FILE.replace(old, () => now))
  })
})
