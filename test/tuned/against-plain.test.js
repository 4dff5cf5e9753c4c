import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { TunedReader } from '../../src/engine/tuned/tuned-reader.ts'
import { runOn } from '../support/engine.js'
import { runsTimes } from '../support/runs.js'
import { tally } from './eager-pool.js'
import { accessLog, delimited, jsonDocument, jsonLines, listLines, logfmt } from './inputs.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))

const STAGES = {
  copy: [
    [],
    ['.a'],
    ['x => x.s'],
    ['x => x.o.a'],
    ['.o'],
    ['({a, s}) => ({s, a})'],
    ['{n: .o.a, deep: {b: .b, 7: .s}, "é\\"": .o.c}'],
    ['[.a, .s, .b]'],
    [['pick', 'b,a']],
    [['pick', 'o.a,t=s,7']],
    [['filter', '.a > 3']],
    [['filter', 'x => x.s.includes("a")'], ['filter', '.b'], '.s'],
    [['filter', 'JSON.stringify(.).length % 2']],
    [['filter', '.c !== 1']],
    [['filter', '.includes("a") || /b/i.test(.s)']],
    [['filter', '.o.c.includes(2)']],
  ],
  splice: [
    ['x => ({...x, slow: x.a > 3})'],
    ['.a = .a + 1'],
    ['.o.a = .s'],
    ['delete .a'],
    [['omit', 'b'], '.t = .s + .a', '.a = .a * 1.5'],
    ['.b = undefined', ['filter', '.s'], '.n = [.a, {s: .s}]'],
    [['omit', 'o,a,s,b']],
    ['({s, ...rest}) => rest'],
    ['x => ({...x, n: x.s.length, a: x.o.c})'],
    ['x => { if (x.a > 3) { x.a *= 2; x.big = true }; return x }'],
    ['if (.b) .t = .s; else .t = 1; .'],
    ['.s ??= "none"'],
    [['rename', 'z=a']],
    [['rename', 'b=a,a=b,é"=o']],
    [
      ['filter', '.a > 3'],
      ['rename', 'c=s,o.a=missing'],
    ],
  ],
  values: [
    ['.a * 2.5'],
    ['({s, b}) => ({s, inner: [b, s], odd: b % 2})'],
    [['filter', '.s'], 'x => ({s: x.s, c: x.o.a, n: x.a + 1})'],
    ['{s: .s, n: .s.length, o: .o, a: .o.a, start: .b.start, b: .b}'],
    [['tail', '3']],
    [['filter', '.a > 3'], ['tail', '2'], '[$line, .s]'],
    ['.a / 7'],
    ['[.o.c.length, .length]'],
    ['x => [x.o, x.b]'],
    ['[.s, .a + 1, .b]'],
    ['`${.s}|${.b}`'],
    [['filter', '.b'], 'x => `é\\n${x.a}, ${x.o.c} ${x.s.length / 3}"${x.s}`'],
    ['{s: .s + "", n: .a % 100 / 8, b: .b, u: .missing}'],
    ['x => [x.o.c, x.constructor === Object, x.length]'],
    ['x => ({first: 1, ...x})'],
    ['Object.entries(.)'],
    ['let n = 0; x => [n++, x.a]'],
    ['[$line, $index, .a]'],
    ['async x => x'],
    [['flatMap', '.o.c']],
    ['.b = 1', ['pick', 'a,b,o.a']],
    [
      ['filter', '.a > 3'],
      ['head', '7'],
    ],
    [['uniqBy', '.s']],
    [['uniqBy', '.']],
    [
      ['filter', '.a > 3'],
      ['uniqBy', '.o'],
      ['countBy', '.b'],
    ],
    [['omit', 'o.a,s,o.c']],
    [['uniqBy', '[.o.a, .s, .b]'], '.a'],
    [
      ['filter', '.s'],
      ['headBy', '2', '[.o]'],
    ],
    [['reduce', '(sum = 0, x) => sum + x.o.a']],
    [['reduce', '(all = {}, {s, o, a}) => (all[s] = [o, a], all)']],
    [['reduce', '(best, x) => best?.a > x.a ? best : x']],
    [['sortByDesc', '.a'], ['headBy', '2', '.b'], '[$line, .s]'],
    [
      ['filter', '.s'],
      ['sortBy', '.o.a'],
      ['headBy', '1', '.s.length'],
    ],
    [['sortBy', '.a'], '.s'],
    ['.a === 7 ? exit(3) : .'],
  ],
  // Values that JSON would alter, and some that cannot leave their thread at all.
  kinds: [
    'new Date(.a * 1000)',
    'new URL(`https://example.com/${.b}`)',
    'new Error(.s)',
    'Object.assign(Array(3), {1: .a})',
    '[BigInt(.s.length), -0, NaN, undefined]',
    'new Map([[.s, new Set([.b])]])',
    '.s.match(/(?<first>.)(x)?/)',
    '{call: () => 1}',
  ].flatMap((value) => {
    const shown = 'x => require("util").inspect(x, {depth: 9}).replace(/^ +at .*\\n?/gm, "")'
    return [
      [['countBy', value], shown],
      [['aggregate', `{first: first(${value}), all: list(${value})}`], shown],
      [`{a: .a, value: ${value}}`, ['sortBy', '.a'], ['head', '3'], shown],
      [`{a: .a, value: ${value}}`, ['sortBy', '.a'], shown],
    ]
  }),
  sort: [
    [['sortBy', '.a']],
    [['sortByDesc', '[.b, .s]'], '[$line, $index, .s]'],
    [
      ['filter', '.s'],
      ['sortBy', '.o.a'],
      ['pick', 'a,s'],
    ],
    [['sortBy', '.s.length'], ['filter', '.a > 3'], '.b = .s.trim()'],
    [
      ['sortBy', '.'],
      ['uniqBy', '.b'],
    ],
    [['sortBy', '.s'], ['sortBy', '.b'], ['head', '9'], '[$line, .a]'],
    [['sortBy', '.a'], 'async x => x.s'],
    ['{a: .a, s: .s}', ['sortBy', '.s']],
    [['filter', '.b'], ['pick', 's,a'], ['sortByDesc', '.a'], '[$line, .s]'],
    ['x => ({n: x.o.a * 2, s: x.s})', ['filter', '.n > 3'], '[.s, .n]', ['sortBy', '.']],
    ['.n = .a % 3', ['sortBy', '.n'], ['omit', 'b']],
    ['.n = .a % 3', ['sortBy', '.n'], ['uniqBy', '.s'], ['pick', 'n,b']],
    ['.s', ['sortBy', '.'], ['countBy', '.']],
  ],
  merge: [
    [['count']],
    [['describe']],
    [['describe'], 'async x => x'],
    [['aggregate', '{s: .s, b: .b, n: count(), share: count(.a) / count()}']],
    [['countBy', '.s']],
    [['countBy', '.b']],
    [['aggregate', '{b: .b, r: corr(.a, .o.a), q: corr(.a, .b), low: min(.s), high: max(.s)}']],
    [['aggregate', '{s: .s.length, c: .o.c, a: .o.a, low: min(.a), mean: mean(.o.a)}']],
    [
      ['filter', '.s'],
      ['aggregate', '{b: .b, n: count(), sum: sum(.a), first: first(.s), all: list(.o.c)}'],
    ],
    [
      ['sortByDesc', '.a'],
      ['head', '3'],
    ],
    [['filter', '.s'], ['sortBy', '.o.a'], ['head', '4'], '[$line, $index, .s]'],
  ],
}

const MOST_ROUNDS = 6

const EXCHANGES = {
  copy: ['output'],
  splice: ['output'],
  values: ['output', 'rows'],
  kinds: ['partials'],
  sort: ['partials', 'output'],
  merge: ['partials'],
}

const output = fc.oneof(
  { weight: 4, arbitrary: fc.constant({ to: 'json' }) },
  { weight: 3, arbitrary: fc.constantFrom({ to: 'csv' }, { to: 'csv' }, { to: 'tsv' }) },
  { weight: 1, arbitrary: fc.constant({ to: 'json', options: { raw: true } }) },
  { weight: 1, arbitrary: fc.constant({ to: 'array' }) },
  { weight: 1, arbitrary: fc.constant({ to: 'json', options: { pretty: true } }) },
)
const flags = fc.constantFrom(
  {},
  {},
  {},
  { lossy: true },
  { verbose: 2 },
  { failEarly: true },
  { maxDepth: 3 },
  { strict: true },
  { types: true },
  { numbers: true },
  { numbers: true },
  { numbers: true, types: true },
)
const cutting = fc.record({
  block: fc.oneof(fc.integer({ min: 16, max: 600 }), fc.integer({ min: 600, max: 9000 })),
  threads: fc.constantFrom(1, 2, 2),
})

/** Enough records for a delimited writer to settle its columns, after which the tuned path writes for it. */
const SETTLING = {
  json: '{"a":5,"b":1,"s":"a","o":{"a":1,"c":[2]},"c":3}\n'.repeat(1000),
  document: `{"rows":[${'{"a":5,"b":1,"s":"a","o":{"a":1,"c":[2]}},'.repeat(1000)}{"a":5}]}\n`,
}

const SOURCES = {
  'JSON lines': jsonLines.map((bytes) => ({
    bytes,
    from: 'json',
    path: [],
    settling: (rest) => [SETTLING.json, rest],
  })),
  'paths in JSON lines': fc
    .tuple(
      jsonLines,
      fc.constantFrom('.[]', '.o[]', '.o.c[]', '..a', '$.o', '$.o[?@ > $.a]', '$.o.c[-1]', '.[].length'),
    )
    .map(([bytes, path]) => ({
      bytes,
      from: 'json',
      path: [path],
      settling: (rest) => [SETTLING.json, rest],
    })),
  'items in JSON lines': fc
    .tuple(listLines, fc.constantFrom('.l[]', '.l[]', '.l[].o', '.m.l[]', '.[]'))
    .map(([bytes, path]) => ({
      bytes,
      from: 'json',
      path: [path],
      settling: (rest) => [`{"l":[${SETTLING.json.trim().replaceAll('\n', ',')}]}\n`, rest],
    })),
  'one document': fc
    .tuple(jsonDocument, fc.constantFrom('.rows[]', '.rows[]', '.[][]', '.rows[].o', '.rows[].o.a'))
    .map(([bytes, path]) => ({
      bytes,
      from: 'json',
      path: [path],
      settling: (rest) => [SETTLING.document, rest],
    })),
  'delimited text': delimited.map(({ bytes, delimiter }) => ({
    bytes,
    from: delimiter === '\t' ? 'tsv' : 'csv',
    path: [],
    options: { ddelimiter: delimiter },
    settling(rest) {
      const header = rest.subarray(0, rest.indexOf('\n') + 1)
      return [
        header,
        header
          .toString()
          .replace(/[\w.]+/g, '5')
          .repeat(1000),
        rest.subarray(header.length),
      ]
    },
  })),
}

const linesOf = (from, first, options) => (bytes) => ({
  bytes,
  from,
  options,
  path: [],
  settling: (rest) => [first.repeat(1000), rest],
})
SOURCES.logfmt = logfmt.map(linesOf('logfmt', 'a=5 b=1 s=a c=3\n'))

/** For input whose records have other fields than `a`, `b`, `s` and `o`, or none. */
const OTHER_SOURCES = [
  [
    'lines of text',
    fc.oneof(logfmt, jsonLines).map(linesOf('text', 'a\n')),
    [
      [],
      ['.length'],
      [['filter', '.includes("a=1")']],
      ['{line: ., n: $line}'],
      [['countBy', '.[2]']],
      [['sortBy', '.length']],
      [['uniqBy', '.']],
      [['uniqBy', '.'], '.length'],
      [['countBy', '.']],
      [
        ['filter', '.includes("a")'],
        ['aggregate', '{line: ., n: count(), size: sum(.length), top: max(.)}'],
      ],
      [
        ['sortByDesc', '.length'],
        ['headBy', '1', '.[0]'],
      ],
    ],
  ],
  [
    'an access log',
    accessLog.map(linesOf('access', '')),
    [
      [],
      ['.bytes'],
      [['filter', '.status > 200']],
      ['[$line, $index, .path]'],
      [['countBy', '.ip']],
      [['sortBy', '.ip']],
      [
        ['sortBy', '.time'],
        ['pick', 'time,agent,rest'],
      ],
      [['aggregate', '{t: .time, path: .path, n: sum(.bytes), all: list(.referer)}']],
      ['{t: .time, n: .path.length, a: .agent}'],
      ['.path = .time + .user'],
      [['omit', 'time,ip']],
      [['uniqBy', '[.method, .time]']],
      ['let n = 0; x => [n++, x.time, x.protocol]'],
    ],
  ],
  [
    'rows without a header',
    delimited.map(({ bytes, delimiter }) =>
      linesOf('csv', '', { ddelimiter: delimiter, noHeader: true })(bytes),
    ),
    [
      [],
      ['.[1]'],
      ['.length'],
      ['{b: .[2], a: .[0]}'],
      ['.[0] = 1'],
      [['filter', '.[0] > 3']],
      [['pick', '1']],
      [['countBy', '.[0]']],
      [['sortBy', '.[1]']],
    ],
  ],
]

describe.each(Object.entries(SOURCES))('the tuned path gives the plain result on %s', (name, source) => {
  // What a path finds inside a line has no text of its own that a sort could hold, so nothing is replayed.
  const exchanges = name === 'paths in JSON lines' ? { ...EXCHANGES, sort: ['partials'] } : EXCHANGES
  test.each(Object.entries(STAGES))('with stages that %s', (kind, choices) =>
    compare(source, choices, exchanges[kind]),
  )
})

test.each(OTHER_SOURCES)('the tuned path gives the plain result on %s', (_, source, choices) =>
  compare(source, choices, ['output', 'partials']),
)

async function compare(source, choices, exchanges) {
  const read = vi.spyOn(TunedReader.prototype, 'read')
  Object.assign(tally, { output: 0, partials: 0, rows: 0 })
  const property = fc.asyncProperty(
    source,
    fc.constantFrom(...choices),
    output,
    flags,
    cutting,
    async (input, stages, { to, options }, flag, { block, threads }) => {
      const pieces = to.endsWith('sv') ? input.settling(input.bytes) : [input.bytes]
      const bytes = Buffer.concat(pieces.map((piece) => Buffer.from(piece)))
      const given = { ...input.options, ...options, ...flag, threads, noWarnings: true }
      const pipeline = { from: input.from, to, stages: [...input.path, ...stages], options: given }
      const sizes = {
        plainBlock: bytes.length - input.bytes.length + 1,
        tunedBlock: block,
        tunedFrom: 0,
        threadsFrom: 0,
      }

      const { recordsRead: _plainCount, ...plain } = await runOn(bytes, {
        ...pipeline,
        options: { ...given, noOptimize: true },
      })
      const { recordsRead: _tunedCount, ...tuned } = await runOn(bytes, pipeline, { sizes })
      expect(tuned).toEqual(plain)
    },
  )
  // Without enough of these, the plain path would have been compared with itself.
  const untried = () => [
    ...(read.mock.results.reduce((sum, { value }) => sum + value.records, 0) > 500
      ? []
      : ['the tuned reader']),
    ...exchanges.filter((exchange) => tally[exchange] <= 20),
  ]
  for (let round = 0; round < MOST_ROUNDS && untried().length > 0; round++) {
    const seed = fc.readConfigureGlobal().seed + round
    await fc.assert(property, { ...runsTimes(0.5), seed, endOnFailure: true, asyncReporter: reportReadably })
  }
  expect(untried()).toEqual([])
  read.mockRestore()
}

async function reportReadably({ failed, counterexample, errorInstance, seed }) {
  if (!failed) return
  const [{ bytes, from, path }, ...rest] = counterexample
  errorInstance.message += `\nseed ${seed}: ${JSON.stringify([from, path, ...rest])}\n${bytes.subarray(0, 4000)}`
  throw errorInstance
}
