import { describe, expect, test } from 'vitest'
import { exact, openReader, read, textOf, write } from './harness.js'

const rewritten = (format, text) => textOf(format, read(format, text).values)

describe('reading yaml', () => {
  test.each([
    [
      'b: 1.50\n2024: 12345678901234567891\n1.10: [0x1f, 1e3, .inf]',
      '{"b":1.50,"2024":12345678901234567891,"1.10":[31,1e3,null]}',
    ],
    ['at: 2024-05-01\nok: no\nbin: !!binary aGk=', '{"at":"2024-05-01","ok":"no","bin":"aGk="}'],
    ['%YAML 1.1\n---\nat: 2024-05-01\nok: no', '{"at":"2024-05-01","ok":false}'],
    ['__proto__: {x: 1}', '{"__proto__":{"x":1}}'],
    ['a: &a {x: 1, y: 1}\nb: {y: 2, <<: [*a, {x: 3, z: 3}]}', '{"a":{"x":1,"y":1},"b":{"y":2,"x":1,"z":3}}'],
    ['"<<": 1\n? [a]\n: 2', '{"<<":1,"[\\"a\\"]":2}'],
    ['---\n# nothing\n---\nnull\n...\n...\n---\n', 'null'],
  ])('%j', (input, json) => expect(read('yaml', input)).toMatchObject({ json: [json], bad: [] }))

  test('an alias is a copy', () => {
    const [{ a, b }] = read('yaml', 'a: &x [[1]]\nb: *x').values
    b[0].push(2)
    expect(a).toEqual([[1]])
  })

  test('a document is passed on when the next one starts', () => {
    const { reader, seen } = openReader('yaml')
    reader.read(Buffer.from('a: 1\n---\n'))
    expect(seen.values).toEqual([{ a: 1 }])
  })

  test.each(
    [
      ['b: [1,\n', /line 5, column/],
      ['b: 1\nb: 2\n', /line 6, column 1: the key "b" is repeated/],
      ['b: *x\n', /line 5, column 4: the alias "\*x" has no anchor/],
      ['b: &y [*y]\n', /inside its own anchor/],
      ['<<: 1\n', /must merge a mapping/],
      [`${'['.repeat(100_000)}\n`, /--max-depth/],
      [`b: ${'x'.repeat(300_000)}\n`, /--max-record/],
    ].map(([text, message]) => ({ text, message })),
  )('a document with $message costs only itself', ({ text, message }) => {
    const { values, lines, bad } = read('yaml', `# first\na: &x 1\n\n---\n${text}---\nc: 3\n`, {
      maxRecord: 200_000,
    })
    expect(values).toEqual([{ a: 1 }, { c: 3 }])
    expect(lines).toEqual([2, 5 + text.split('\n').length])
    expect(bad).toMatchObject([{ message: expect.stringMatching(message) }])
  })

  test('aliases cannot expand without bound, in size or in depth', () => {
    const levels = Array.from(
      { length: 30 },
      (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]\n`,
    ).join('')
    expect(read('yaml', `a0: &a0 lol\n${levels}`).bad[0].message).toMatch(/aliases expand/)
    expect(read('yaml', `a0: &a0 ${'x'.repeat(100_000)}\n${levels}`).bad[0].message).toMatch(/--max-record/)
    expect(read('yaml', `a0: &a0 lol\n${levels}`, { maxDepth: 4 }).bad[0].message).toMatch(/--max-depth/)
  })

  test.each([
    ['a: 1 # why', 'comments'],
    ['a: 1\n...\n# end', 'comments'],
    ['a: &x 1', 'anchors'],
    ['a: !Ref b', 'tags'],
    ['a: "# &x"\nb: |\n  # !text\n', undefined],
  ])('writing %j back would lose %s', (input, lost) => expect(read('yaml', input).style.wouldLose).toBe(lost))

  test('a dropped tag is noted once', () => {
    expect(read('yaml', 'a: !Ref b\n---\nc: !Sub d').notes).toEqual([expect.stringContaining('!Ref')])
  })

  test.each([
    ['a: [\n  1,\n]\nb: "x\ny"', '{"a":[1],"b":"x y"}'],
    ['a: 12e4567\nb: !!float 1\nc: !!str 1\nd: !!int "2"', '{"a":"12e4567","b":1,"c":"1","d":2}'],
    ['%YAML 1.1\n---\n[010, 1:30, 0b11, 1_0.5, 0o7]', '[8,90,3,10.5,"0o7"]'],
    ['a: {{ .x | f "k: #" }}:1 # c\nb: [{{ y }}]', '{"a":"{{ .x | f \\"k: #\\" }}:1","b":["{{ y }}"]}'],
    ['- [a: 1, ? b]\n- &k k: *k\n-\n- "\\x41\\\n  \\ b"', '[[{"a":1},{"b":null}],{"k":"k"},null,"A b"]'],
    ['a: >2-\n   x\n  y\n\nb: |+\n z\n\n', '{"a":" x\\ny","b":"z\\n\\n"}'],
  ])('%j', (input, json) => expect(read('yaml', input)).toMatchObject({ json: [json], bad: [] }))

  test.each([
    ['a:\n\tb: 1', /line 2, column 1: a tab cannot indent/],
    ['a: b: c', /column 5: a key cannot start here/],
    ['a:\n    b: 1\n  c: 2', /line 3, column 3: the line fits under nothing/],
    ['a: "C:\\dir"', /unknown escape \\d/],
    ['a: 1\n{{- if .x }}\nb: 2', /line 2.*template/],
    ['a: @b', /needs quotes/],
  ])('%j is bad', (input, message) => expect(read('yaml', input).bad[0].message).toMatch(message))
})

describe('writing yaml', () => {
  test.each(['no', 'On', 'y', '007', '1_000', '12:30', '1e3', '2024-05-01', '~', '', '- a', 'a: b'])(
    'quotes %j',
    async (text) => expect(await textOf('yaml', [{ n: text }])).toBe(`n: "${text}"\n`),
  )

  test('uses block style', async () => {
    const record = { list: [{ a: [], b: 'one\ntwo\n' }, [1, undefined]], gone: undefined, v: '1.2.3' }
    const lines = [
      'list:',
      '  - a: []',
      '    b: |',
      '      one',
      '      two',
      '  - - 1',
      '    - null',
      'v: 1.2.3',
    ]
    expect(await textOf('yaml', [record, 2])).toBe(`${lines.join('\n')}\n---\n2\n`)
  })

  test('leaves bare what was bare, since other readers may give it a meaning', async () => {
    const text = 'on:\n  200: yes\nmode: 0644\nat: 2024-05-01\ncountry: "no"\n'
    expect(await rewritten('yaml', text)).toBe(text)
    const [record] = read('yaml', text).values
    record.on[200] = 'no'
    expect(await textOf('yaml', [record])).toContain('200: "no"')
  })

  test('means the same to a reader of YAML 1.1', async () => {
    expect(await textOf('yaml', [exact('[1e-5,1.5E3,1e21]'), 1e-7])).toBe(
      '- 1.0e-5\n- 1.5E+3\n- 1.0e+21\n---\n1.0e-7\n',
    )
    expect(await rewritten('yaml', '"y": 1e3\nn: 2\n')).toBe('"y": 1e3\nn: 2\n')
    expect(await rewritten('yaml', '%YAML 1.1\n---\n[010, 0o7]')).toBe('- 8\n- "0o7"\n')
  })

  test('a very long key reads back', async () => {
    const record = { list: [{ ['k'.repeat(2000)]: { a: 1 } }] }
    expect(read('yaml', await textOf('yaml', [record])).values).toEqual([record])
  })
})

describe('toml', () => {
  test.each([
    [
      'b = 1.50\n2024 = 9223372036854775807\n1 = [0xff, 1_000, -0.0, +inf]',
      '{"b":1.50,"2024":9223372036854775807,"1":[255,1000,-0.0,null]}',
    ],
    [
      'a = 1979-05-27 07:32:00.123456-07:00\nb = [07:32:00, 1979-05-27]',
      '{"a":"1979-05-27 07:32:00.123456-07:00","b":["07:32:00","1979-05-27"]}',
    ],
    ['[__proto__]\n1.5 = true', '{"__proto__":{"1":{"5":true}}}'],
    ['a = ["x", "#"]\n"{" = {}\n\'\' = {b = [{}], c = ""}', '{"a":["x","#"],"{":{},"":{"b":[{}],"c":""}}'],
    ['a = """\n"q" \\\n  \\""""""\nb = \'\'\'\\\'\'\'\'', '{"a":"\\"q\\" \\"\\"\\"","b":"\\\\\'"}'],
    ['[[ a . "b.c" ]]\nx = [\n  1, # [one\n]\ny = 2', '{"a":{"b.c":[{"x":[1],"y":2}]}}'],
  ])('reads %j', (input, json) => expect(read('toml', input)).toMatchObject({ json: [json], bad: [] }))

  test.each([
    ['a = 1\nb = \n', {}, /line 2, column/],
    ['a = 2023-02-30', {}, /no such date/],
    ['[a]\nb.c = 1\n[a.b]', {}, /line 3.*already defined/],
    ['a = {b = 1}\na.c = 2', {}, /already defined/],
    ['a =\xa01', {}, /no-break space/],
    ['a.b.c = 1', { maxDepth: 2 }, /--max-depth/],
    [`a = ${'['.repeat(100_000)}`, {}, /--max-depth/],
    ['a = 1\nb = 2\n', { maxRecord: 8 }, /--max-record/],
  ])('refuses document %#', (input, options, message) => {
    expect(read('toml', input, options)).toMatchObject({
      values: [],
      bad: [{ message: expect.stringMatching(message) }],
    })
  })

  test('knows a comment from a # in a string', () => {
    expect(read('toml', 'a = 1 # why').style.wouldLose).toBe('comments')
    expect(read('toml', 'a = "#"').style.wouldLose).toBeUndefined()
  })

  test('writes dates, floats and inline tables back as they were', async () => {
    const text =
      'at = 2024-05-01\nf = 1.0\n\n[a.deps]\nx = { v = "1", mask = 0o17 }\ny = "2"\n\n[[job]]\n\n[job.env]\nid = 1\n'
    expect(await rewritten('toml', text)).toBe(text)
  })

  test('writes a Date as a date, and no integer beyond 64 bits', async () => {
    const { text, bad } = await write('toml', [{ n: 2n ** 63n }, { n: -(2n ** 63n), at: [new Date(0)] }])
    expect(text).toBe('n = -9223372036854775808\nat = [1970-01-01T00:00:00.000Z]\n')
    expect(bad).toMatchObject([{ message: expect.stringContaining('64 bits') }])
  })

  test('refuses what it cannot hold, and still writes the first record that it can', async () => {
    const { text, bad } = await write('toml', [[1], { a: { b: [null] } }, { ok: 1e20 }, { ok: 2 }])
    expect(text).toBe('ok = 1e+20\n')
    expect(bad.map(({ message }) => message)).toEqual(
      [/an array/, /"a.b.0" is null/, /one record/].map((each) => expect.stringMatching(each)),
    )
  })
})

describe('logfmt', () => {
  test.each([
    ['b=1 2=x __proto__=p', '{"b":"1","2":"x","__proto__":"p"}'],
    ['url=/a?b=c  debug\tempty= dir=C:\\new', '{"url":"/a?b=c","debug":"","empty":"","dir":"C:\\\\new"}'],
    ['msg="a \\"b\\"\\n\\x1b\\d" "my key"=1', '{"msg":"a \\"b\\"\\n\\u001b\\\\d","my key":"1"}'],
    ['id=1 id=2', '{"id":"1","id_2":"2"}'],
  ])('reads %j', (input, json) => expect(read('logfmt', input).json).toEqual([json]))

  test('a line of prose or with a broken quote costs only itself', () => {
    const { values, bad } = read('logfmt', 'server started\na="open\n\na="x"y\n=1\nn=5\n', { types: true })
    expect([values, bad.map(({ line }) => line)]).toEqual([[{ n: 5 }], [1, 2, 4, 5]])
  })

  test('writes nested values under dotted keys, and refuses a scalar', async () => {
    const { text, bad } = await write('logfmt', [exact('{"a":{"b":1.50},"n":null,"e":"","l":[1,"x"]}'), 7])
    expect([text, bad.length]).toEqual(['a.b=1.50 n= e="" l="[1,\\"x\\"]"\n', 1])
  })
})

test('inspect cuts nothing short unless asked', async () => {
  const text = await textOf('inspect', [{ a: { b: { c: { d: Array(200).fill('item') } } } }])
  expect(text.match(/item'/g)).toHaveLength(200)
})
