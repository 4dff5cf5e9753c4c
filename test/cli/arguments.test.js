import { describe, expect, test } from 'vitest'
import { UsageError } from '../../src/engine/system/errors.ts'
import { nearest } from '../../src/engine/values/nearest.ts'
import { parse, PLUGINS, registryOf, workIn } from './support.js'

const optionsOf = (line, registry) => parse(Array.isArray(line) ? line : line.split(' '), registry).options
const texts = ({ stages }) => stages.map(({ verb, args }) => [verb, ...args].filter(Boolean).join(' '))

describe('spellings', () => {
  test.each([
    ['-nre', { nullInput: true, raw: true, exitStatus: true }],
    ['-oout.csv', { output: 'out.csv' }],
    ['-ro=out', { raw: true, output: 'out' }],
    ['-vvv --verbose', { verbose: 4 }],
    ['--fail-fast', { failEarly: true }],
    ['--maxRecord=1.5k --max-depth 0', { maxRecord: 1536, maxDepth: 0 }],
    ['--max-record 2GiB', { maxRecord: 2 ** 31 }],
    ['--threads 1 --threads 2', { threads: 2 }],
    ['--raw --raw=false --pretty=true', { pretty: true }],
    ['--fixed-length=false', { noFixedLength: true }],
    ['--no-dfixed-length --noSskipHeader', { noDfixedLength: true, noSskipHeader: true }],
    ['--no-fixed-length=false -F=false', {}],
    ['--null-as 007 -D 0 --squote "x"', { nullAs: '007', D: '0', squote: '"x"' }],
    ['--null-as -1 -A -- -P -x', { nullAs: '-1', A: '--', P: '-x' }],
    ['--null-as=--raw', { nullAs: '--raw' }],
    ['--header ["a",2] --keep=', { header: ['a', '2'] }],
    [
      '--arg a --raw --arg=b -',
      {
        arg: [
          ['a', '--raw'],
          ['b', '-'],
        ],
      },
    ],
  ])('%s', (line, options) => expect(optionsOf(line)).toEqual(options))

  test('-S takes only digits or white space, and skips a header only where there is one', () => {
    expect(parse(['-S', '.a'])).toMatchObject({ stages: [{ args: ['.a'] }], options: { S: true } })
    expect(optionsOf(['-S', '\t'])).toEqual({ spaces: '\t' })
    expect(optionsOf('-S2 a.csv')).toEqual({ spaces: '2', S: true })
    expect(optionsOf('-S=ab')).toEqual({ spaces: 'ab' })
    expect(optionsOf('-SW --from csv')).toEqual({ S: true, W: true })
  })

  test('-M takes a value only if the reader is not delimited, wherever that is said', async () => {
    expect(optionsOf('-M NA --to csv')).toEqual({ A: 'NA' })
    expect(parse(['-M', '.a', '--from', 'csv'])).toMatchObject({
      stages: [{ args: ['.a'] }],
      options: { M: true },
    })
    expect(parse(['-M', 'a.tsv'])).toMatchObject({ inputs: ['a.tsv'], options: { M: true } })
    expect(parse(['-M', '--from', 'csv']).options).toEqual({ M: true })
    const registry = await registryOf("module.exports = {defaults: {deserializer: 'csv'}}")
    expect(optionsOf('-M .a', registry)).toEqual({ M: true })
  })

  test("klp's letters belong to the format named before them", () => {
    expect(parse('--from csv -d ; -q \' -w -m --to tsv -d | -h ["a"] -l -m NA'.split(' '))).toMatchObject({
      from: 'csv',
      to: 'tsv',
      options: {
        ddelimiter: ';',
        dquote: "'",
        dtrimWhitespaces: true,
        dmissingAsNull: true,
        sdelimiter: '|',
        sheader: ['a'],
        sallowListValues: true,
        snullAs: 'NA',
      },
    })
    expect(optionsOf('--from json -b --to json -s 2 -k ["a"]')).toEqual({
      noBulk: true,
      spaces: '2',
      keep: ['a'],
    })
    expect(parse('--to csv -d tsv -s json'.split(' '))).toMatchObject({
      from: 'tsv',
      to: 'json',
      options: {},
    })
  })

  test("pf's flags choose the same things", () => {
    expect(parse('-l line --parser csv --applicator filter -m toString'.split(' '))).toMatchObject({
      by: 'line',
      from: 'csv',
      with: 'filter',
      to: 'toString',
    })
  })
})

describe('positional arguments', () => {
  test.each(['-.ms', '-1', '-x.ms', '-(.a)', '-this.a', '-Math.abs(.a)'])('%s is no flag', (text) => {
    expect(texts(parse(['sortBy', text]))).toEqual([`sortBy ${text}`])
  })

  test.each([
    'a.JSON',
    'x.json',
    'my data.csv',
    'logs/*.jsonl.gz',
    '*.csv',
    './absent',
    '/no/such/file',
    '~/é.tsv',
    '@last',
    '-',
  ])('%s is an input, though it does not exist', (name) => expect(parse([name]).inputs).toEqual([name]))

  test.each([
    'x => x.json',
    '.a.json',
    '$.json',
    '_.csv',
    'x.a+x.json',
    'delete x.csv',
    'fn:a.json',
    '2 * x.csv',
  ])('%s is an expression, though it ends like a file', (text) =>
    expect(texts(parse([text]))).toEqual([text]),
  )

  test('a name from --arg is never a file', () => {
    workIn({ who: '1' })
    expect(texts(parse(['who', '--arg', 'who', 'me']))).toEqual(['who'])
  })

  test('a bare word names a folder only if it is no working expression', () => {
    workIn({ 'data/a': '', 'keys/a': '', '2024/a': '', '2024 q1/a': '', 'logs.d/a': '' })
    expect(parse(['data', 'keys/', '2024 q1', 'logs.d']).inputs).toEqual([
      'data',
      'keys/',
      '2024 q1',
      'logs.d',
    ])
    expect(parse(['keys', '2024', 'data = x', 'data']).inputs).toEqual([])
    expect(parse(['x.data', 'data']).inputs).toEqual(['data'])
  })

  test('--input keeps its place among the files, and does not feed a verb', () => {
    const pipeline = parse(['a.csv', 'pick', '--input', 'count', 'id', 'b.csv'])
    expect(pipeline.inputs).toEqual(['a.csv', 'count', 'b.csv'])
    expect(texts(pipeline)).toEqual(['pick id'])
  })

  test('after --, a word that starts with a dash is a file or an expression', () => {
    workIn({ '-r': '1' })
    expect(parse(['--', '-r', '-y', 'count'])).toEqual({
      inputs: ['-r'],
      stages: [{ args: ['-y'] }, { verb: 'count', args: [] }],
      options: {},
    })
  })
})

describe('while a plugin is selected', () => {
  test('the letters e, n, o, p and r are its own, but not their long forms', async () => {
    const registry = await registryOf(PLUGINS)
    expect(optionsOf('-e -n 3 -o out -p=x -r --to mine --exit-status', registry)).toEqual({
      e: true,
      n: 3,
      o: 'out',
      p: 'x',
      r: true,
      exitStatus: true,
    })
    expect(optionsOf('-o out -r', registry)).toEqual({ output: 'out', raw: true })
  })

  test('so are the options of formats that are not selected', async () => {
    const registry = await registryOf(PLUGINS)
    expect(optionsOf('--to mine --depth deep -N 3 --header top', registry)).toEqual({
      depth: 'deep',
      N: 3,
      header: 'top',
    })
    expect(parse('--to mine --pretty a.jsonl -W x=>x'.split(' '), registry)).toMatchObject({
      inputs: ['a.jsonl'],
      stages: [{ args: ['x=>x'] }],
    })
  })

  test('its verb is not taken for the value of a flag', async () => {
    const pipeline = parse('--loud unless .a'.split(' '), await registryOf(PLUGINS))
    expect(pipeline).toMatchObject({ stages: [{ verb: 'unless' }], options: { loud: true } })
  })

  test("a klp plugin's spellings win only after its name", async () => {
    const registry = await registryOf(PLUGINS)
    expect(optionsOf('--output file --to list --output +', registry)).toEqual({
      output: 'file',
      listMark: '+',
    })
    expect(parse('-d csv --to list -d +'.split(' '), registry)).toMatchObject({
      from: 'csv',
      options: { listMark: '+' },
    })
  })
})

describe('mistakes', () => {
  test.each([
    ['--in-plcae', /^unknown option --in-plcae; did you mean --in-place\?$/],
    ['--ignore', /did you mean --ignore-errors\?/],
    ['--no-raw', /^unknown option --no-raw; to turn it off, write --raw=false$/],
    ['--constructor', /^unknown option --constructor/],
    ['-rZ', /^unknown option -Z; pxi --help/],
    ['-pretty', /^unknown option -pretty; did you mean --pretty\?$/],
    ['--output --raw', /^--output needs a value: --output FILE$/],
    ['-o=', /^-o needs a value/],
    ['--arg a', /^--arg needs two values: --arg NAME TEXT$/],
    ['--threads 0', /^--threads needs a whole number, 1 or more; found "0"$/],
    ['--skip-lines 1e3', /whole number/],
    ['--max-record 1T', /needs a size such as/],
    ['--color alwys', /did you mean always\?/],
    ['--raw=yes', /^--raw is a switch/],
    ['--header a,b', /such as '\["a","b"\]'/],
    ['--keep [{}]', /^--keep needs a JSON array of names/],
    ['join a.csv', /^join needs an expression: join FILE F/],
    ['--verb cuont', /did you mean count\?/],
    ['fitler .a', /did you mean filter F\?$/],
    ['where .a', /did you mean filter F\?$/],
    ['group_by .a', /did you mean aggregate F/],
    ['help', /did you mean --help/],
    ['--raw-output', /did you mean --raw\?/],
    ['.a app.log', /^app\.log: no such file, and app is not defined\. A field is written \.app\.log$/],
    ['head -n 5 a.csv', /write: head 5$/],
    ['sort-by .a', /did you mean sortBy/],
  ])('%s', (line, message) => {
    expect(() => parse(line.split(' '))).toThrow(UsageError)
    expect(() => parse(line.split(' '))).toThrow(message)
  })

  test('nearest prefers a slip to a beginning, and offers nothing far-fetched', () => {
    expect(nearest('sortby', ['sortByDesc', 'sortBy'])).toBe('sortBy')
    expect(nearest('sort', ['sortByDesc', 'sortBy'])).toBe('sortBy')
    expect(nearest('cvs', ['tsv', 'csv'])).toBe('csv')
    expect(nearest('parquet', ['csv', 'json'])).toBeUndefined()
    expect(nearest('a', ['b'])).toBeUndefined()
  })
})
