/**
 * Invents data sets. Each is made of fields `{kind, path, make(random, row)}`, and the kind tells a job what a
 * field is good for. A source is a data set of twins.mjs with its `file`, `format`, `fields` and reading `flags`.
 */
import { createRandom } from '../random.mjs'
import { readCsv, readJson, readLines, sqlText, tableOf } from '../sql.mjs'

/** createRandom starts with small values for a small seed, and with like values for like seeds. */
export function createChoices(seed) {
  const random = createRandom(Math.imul(seed, 0x9e3779b1) || 1)
  for (let i = 0; i < 8; i++) random.fraction()
  const between = (low, high) => low + random.below(high - low + 1)
  function shuffled(items) {
    const rest = [...items]
    return items.map(() => rest.splice(random.below(rest.length), 1)[0])
  }
  return {
    ...random,
    between,
    shuffled,
    chance: (share) => random.fraction() < share,
    seed: () => between(1, 2 ** 30),
  }
}

export const sqlName = (name) => `"${name}"`
export const accessor = (name) => (/^\w+$/.test(name) ? `.${name}` : `["${name}"]`)

// Fields

export const WORDS =
  'order shipped late refund payment declined retry timeout cache warm queue full disk slow login token expired from the new'.split(
    ' ',
  )
const FOREIGN_WORDS = ['café', 'Zürich', 'москва', '東京', '🚚']
const ESCAPED_WORDS = ['"rush"', 'red,green', 'C:\\tmp', 'one\ntwo']
const FIRST_TIME = Date.UTC(2024, 2, 1)

const CATEGORIES = {
  level: ['info', 'debug', 'warn', 'error'],
  country: ['US', 'DE', 'IN', 'BR', 'JP', 'FR', 'NG', 'MX', 'SE', 'KR', 'AU', 'PL'],
  state: ['paid', 'open', 'shipped', 'returned', 'cancelled'],
  channel: ['web', 'mobile', 'store'],
  city: ['London', 'São_Paulo', 'Kraków', 'Lagos', '大阪', 'Montréal', 'Austin'],
  team: ['checkout', 'search', 'identity', 'billing', 'catalogue', 'delivery', 'support', 'ads'],
}

const NAMES = {
  serial: ['id', 'seq', 'ref'],
  time: ['ts', 'created_at', 'timestamp'],
  category: Object.keys(CATEGORIES),
  key: ['customer', 'account', 'device', 'product', 'seller'],
  manyKey: ['session', 'visitor', 'cart'],
  integer: ['qty', 'size', 'latency', 'views', 'age'],
  decimal: ['price', 'total', 'score', 'weight'],
  money: ['amount', 'balance'],
  text: ['msg', 'title', 'comment'],
  optional: ['coupon', 'campaign', 'referrer'],
  flag: ['active', 'verified'],
  tags: ['tags', 'labels'],
  items: ['items', 'lines', 'parts'],
}

/** Favours low numbers, as real keys do. */
const skewed = (random, limit) => Math.floor(random.fraction() ** 2 * limit)

function keyField(choices, cardinalities) {
  const cardinality = choices.oneOf(cardinalities)
  const spell = choices.oneOf([
    (n) => 1000 + n,
    (n) => `u${n}`,
    (n) => `key-${(Math.imul(n + 1, 0x9e3779b1) >>> 0).toString(16).padStart(8, '0')}`,
    (n) => `person.${n}@example.org`,
  ])
  const isSkewed = choices.chance(0.5)
  const make = (random) => spell(isSkewed ? skewed(random, cardinality) : random.below(cardinality))
  return { cardinality, spell, make }
}

const FIELDS = {
  serial: (choices) => ({ make: choices.oneOf([(_, row) => row + 1, (_, row) => `r-${row}`]) }),
  time(choices) {
    const step = choices.oneOf([40, 700, 9000])
    return { make: (random, row) => new Date(FIRST_TIME + row * step + random.below(step)).toISOString() }
  },
  category(_, name) {
    const values = CATEGORIES[name.split('_')[0]]
    return { values, make: (random) => values[skewed(random, values.length)] }
  },
  key: (choices) => keyField(choices, [300, 5000, 50_000]),
  manyKey: (choices) => keyField(choices, [200_000, 1_000_000]),
  integer(choices) {
    const most = choices.oneOf([20, 1000, 500_000])
    return { most, make: (random) => 1 + random.below(most) }
  },
  decimal(choices) {
    const [most, scale] = [choices.oneOf([100, 5000]), choices.oneOf([100, 100, 10_000])]
    return { most, make: (random) => (1 + random.below(most * scale)) / scale }
  },
  money: () => ({
    make: (random) => `$${(random.below(2e6) / 100).toFixed(2).replace(/\B(?=\d{3}\.)/, ',')}`,
  }),
  text(choices, _, oddWords) {
    const [most, words] = [choices.oneOf([4, 10, 24]), [...WORDS, ...WORDS, ...oddWords]]
    return {
      make: (random) => Array.from({ length: 2 + random.below(most) }, () => random.oneOf(words)).join(' '),
    }
  },
  optional(choices) {
    const [share, gap] = [choices.oneOf([0.1, 0.5, 0.9]), choices.oneOf([undefined, undefined, null])]
    return {
      make: (random) => (random.fraction() < share ? `${random.oneOf(WORDS)}-${random.below(30)}` : gap),
    }
  },
  flag: () => ({ make: (random) => random.below(3) > 0 }),
  tags: () => ({ make: (random) => Array.from({ length: random.below(5) }, () => random.oneOf(WORDS)) }),
  items(choices) {
    const [most, skus] = [choices.oneOf([4, 9]), choices.oneOf([200, 40_000])]
    const item = (random) => ({
      sku: `p${random.below(skus)}`,
      units: 1 + random.below(9),
      cost: random.below(20_000) / 100,
    })
    return { make: (random) => Array.from({ length: random.below(most) }, () => item(random)) }
  },
}

const COMMON_KINDS = ['time', 'category', 'category', 'key', 'integer', 'decimal']

function inventFields(choices, kinds, oddWords = []) {
  const taken = new Set()
  return kinds.map((kind, i) => {
    const free = NAMES[kind].filter((name) => !taken.has(name))
    const name = free.length > 0 ? choices.oneOf(free) : `${choices.oneOf(NAMES[kind])}_${i}`
    taken.add(name)
    return { kind, path: [name], ...FIELDS[kind](choices, name, oddWords) }
  })
}

const someOf = (choices, kinds) => kinds.filter(() => choices.chance(0.6))
const oddWordsOf = (choices) => choices.oneOf([[], FOREIGN_WORDS, [...FOREIGN_WORDS, ...ESCAPED_WORDS]])

// Shapes. Each gives `{format, extension, fields, lineOf(random, row), reader, head?, flags?}`.

function recordOf(fields, random, row) {
  const record = {}
  for (const { path, make } of fields) {
    let parent = record
    for (let i = 0; i < path.length - 1; i++) parent = parent[path[i]] ??= {}
    parent[path.at(-1)] = make(random, row)
  }
  return record
}

function jsonLines(choices, parents, extraKinds) {
  const kinds = [
    ...COMMON_KINDS,
    'manyKey',
    'text',
    ...someOf(choices, ['optional', 'optional', 'flag', 'integer', 'money']),
  ]
  const fields = inventFields(
    choices,
    ['serial', ...choices.shuffled([...kinds, ...extraKinds])],
    oddWordsOf(choices),
  )
  for (const field of fields) {
    const staysOnTop = ['serial', 'optional', 'items'].includes(field.kind)
    if (!staysOnTop) field.path.unshift(...choices.oneOf(parents))
  }
  const orders = choices.chance(0.35)
    ? [fields, choices.shuffled(fields), choices.shuffled(fields)]
    : [fields]
  // Python writes JSON so, unless it is told otherwise.
  const escapesUnicode = choices.chance(0.25)
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
  function lineOf(random, row) {
    const line = JSON.stringify(recordOf(random.oneOf(orders), random, row))
    return escapesUnicode ? line.replaceAll(/[\u0080-\uffff]/g, escaped) : line
  }
  return { format: 'json', extension: 'jsonl', fields, lineOf, reader: readJson }
}

function delimited(choices, extraKinds) {
  const [format, delimiter] = choices.chance(0.7) ? ['csv', ','] : ['tsv', '\t']
  const fields = inventFields(
    choices,
    choices.shuffled([...COMMON_KINDS, ...extraKinds]),
    oddWordsOf(choices),
  )
  if (choices.chance(0.3))
    for (const { kind, path } of fields) if (kind === 'decimal') path[0] = `net ${path[0]}`
  const needsQuotes = format === 'tsv' ? /["\n]/ : choices.chance(0.3) ? /^/ : /[",\n]/
  function cell(value) {
    const isQuoted = typeof value === 'string' && needsQuotes.test(value)
    return isQuoted ? `"${value.replaceAll('"', '""')}"` : value
  }
  // Left to itself, DuckDB would take the times for zoned ones, which are slow.
  const [time] = fields.find(({ kind }) => kind === 'time').path
  return {
    format,
    extension: format,
    fields,
    head: `${fields.map(({ path }) => path[0]).join(delimiter)}\n`,
    lineOf: (random, row) => fields.map(({ make }) => cell(make(random, row))).join(delimiter),
    reader: (file) => `read_csv(${file}, quote = '"', escape = '"', types = {${sqlText(time)}: 'TIMESTAMP'})`,
  }
}

const SQL_TYPES = { integer: 'BIGINT', decimal: 'DOUBLE', time: 'TIMESTAMP' }
const typed = (sql, kind) => (SQL_TYPES[kind] ? `${sql}::${SQL_TYPES[kind]}` : sql)

function logfmt(choices) {
  const kinds = [...COMMON_KINDS, 'text', ...someOf(choices, ['manyKey', 'optional'])]
  const fields = inventFields(choices, kinds, choices.oneOf([[], FOREIGN_WORDS]))
  function pair({ kind, path: [name], make }, random, row) {
    const value = make(random, row) ?? ''
    return value === '' ? [] : `${name}=${kind === 'text' ? `"${value}"` : value}`
  }
  function column({ kind, path: [name] }) {
    const pattern = kind === 'text' ? `${name}="([^"]*)` : `${name}=(\\S*)`
    return `${typed(`nullif(regexp_extract(line, '${pattern}', 1), '')`, kind)} AS ${sqlName(name)}`
  }
  return {
    format: 'logfmt',
    extension: 'logfmt',
    fields,
    lineOf: (random, row) => fields.flatMap((field) => pair(field, random, row)).join(' '),
    reader: (file) => `(SELECT ${fields.map(column).join(', ')} FROM ${readLines(file)})`,
  }
}

/** Its records are lines. Fields have `js` and `sql` that cut them out, by position or by a pattern. */
function textLog(choices) {
  const fields = inventFields(choices, [...COMMON_KINDS, 'manyKey'])
  const [message] = inventFields(choices, ['text'], choices.oneOf([[], FOREIGN_WORDS]))
  const labelOf = ({ kind, path }) => (kind === 'time' || kind === 'category' ? '' : `${path[0]}:`)
  for (const [i, field] of fields.entries()) {
    const pattern = `${labelOf(field)}(\\S+)`
    const [js, sql] = labelOf(field)
      ? [`.match(/${pattern}/)[1]`, `regexp_extract(line, '${pattern}', 1)`]
      : [`.split(" ")[${i}]`, `split_part(line, ' ', ${i + 1})`]
    Object.assign(field, { js, sql: typed(sql, field.kind) })
  }
  const cells = (random, row) => fields.map((field) => labelOf(field) + field.make(random, row))
  return {
    format: 'text',
    extension: 'log',
    flags: ['--from', 'text'],
    fields: [...fields, { kind: 'text', path: ['line'], js: '', sql: 'line' }],
    lineOf: (random, row) => `${cells(random, row).join(' ')} - ${message.make(random)}`,
    reader: readLines,
  }
}

const AGENTS = [
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0 Safari/537.36',
  'Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0',
  'curl/8.5.0',
]

function accessLog(choices) {
  const category = (name, values) => ({
    kind: 'category',
    path: [name],
    values,
    make: (random) => values[skewed(random, values.length)],
  })
  const key = (kind, name, cardinality, spell) => ({
    kind,
    path: [name],
    cardinality,
    spell,
    make: (random) => spell(skewed(random, cardinality)),
  })
  const fields = [
    key(
      'manyKey',
      'ip',
      choices.oneOf([100_000, 800_000]),
      (n) => `10.${n >> 16}.${(n >> 8) & 255}.${n & 255}`,
    ),
    { kind: 'time', path: ['time'], ...FIELDS.time(choices) },
    category('method', ['GET', 'POST', 'PUT', 'DELETE']),
    key('key', 'path', choices.oneOf([400, 30_000]), (n) => `/${WORDS[n % WORDS.length]}/${n}`),
    category('status', [200, 304, 404, 302, 500]),
    { kind: 'integer', path: ['bytes'], ...FIELDS.integer(choices) },
  ]
  function lineOf(random, row) {
    const [ip, time, method, path, status, bytes] = fields.map(({ make }) => make(random, row))
    const [, day, month, year, clock] = new Date(time).toUTCString().split(' ')
    const request = `"${method} ${path} HTTP/1.1" ${status} ${bytes}`
    return `${ip} - - [${day}/${month}/${year}:${clock} +0000] ${request} "-" "${random.oneOf(AGENTS)}"`
  }
  const reader = (
    file,
  ) => `(SELECT ip, strptime(clock, '[%d/%b/%Y:%H:%M:%S') AS time, split_part(request, ' ', 1) AS method,
    split_part(request, ' ', 2) AS path, split_part(request, ' ', 3) AS protocol, status, bytes, agent
    FROM read_csv(${file}, header = false, sep = ' ', quote = '"',
      names = [ip, ident, login, clock, zone, request, status, bytes, referer, agent]))`
  return { format: 'access', extension: 'log', flags: ['--from', 'access'], fields, lineOf, reader }
}

const PARENTS = [[], [], ['meta'], ['data'], ['data', 'detail']]
const FILLER_KINDS = ['integer', 'integer', 'decimal', 'decimal', 'category', 'key', 'optional']

const SHAPES = {
  flat: (choices) => jsonLines(choices, [[]], []),
  nested: (choices) => jsonLines(choices, PARENTS, ['tags']),
  baskets: (choices) => jsonLines(choices, PARENTS.slice(0, 3), ['items', ...someOf(choices, ['tags'])]),
  narrow: (choices) => delimited(choices, someOf(choices, ['manyKey', 'money'])),
  wide(choices) {
    const filler = Array.from({ length: choices.between(8, 40) }, () => choices.oneOf(FILLER_KINDS))
    return delimited(choices, ['serial', 'manyKey', 'text', 'money', 'optional', ...filler])
  },
  entries: logfmt,
  messages: textLog,
  requests: accessLog,
}

// Sources

const SAMPLE_ROWS = 200

/** A file to join with, which knows four in five values of a source's first key. */
function lookupOf(name, fields, choices) {
  const key = fields.find(({ kind }) => kind === 'key')
  const column = key.path.at(-1)
  const record = (row) => ({
    [column]: key.spell(row + (row >> 2)),
    label: `Name ${row}`,
    tier: `tier${row % 7}`,
  })
  const rows = () => key.cardinality * 0.8
  const form = choices.chance(0.7)
    ? {
        extension: 'csv',
        reader: readCsv,
        head: `${column},label,tier\n`,
        spell: (each) => Object.values(each).join(','),
      }
    : { extension: 'jsonl', reader: readJson, spell: JSON.stringify }
  const start = () => (row) => `${form.spell(record(row))}\n`
  return { file: `${name}_names.${form.extension}`, key, rows, start, reader: form.reader, head: form.head }
}

function inventSource(name, choices) {
  const { extension, lineOf, flags = [], ...shape } = SHAPES[name](choices)
  const seed = choices.seed()
  function start() {
    const random = createRandom(seed)
    return (row) => `${lineOf(random, row)}\n`
  }
  const textOf = start()
  const sample = Array.from({ length: SAMPLE_ROWS }, (_, row) => textOf(row)).join('')
  // 150 to 300 MB at a size of ten million, however long a line is.
  const share = (choices.between(15, 30) * SAMPLE_ROWS) / Buffer.byteLength(sample)
  const file = `${name}.${extension}`
  return {
    ...shape,
    file,
    flags,
    start,
    table: tableOf(file),
    rows: (size) => Math.ceil(size * share),
    packing: choices.oneOf(['gz', 'zst']),
    lookup: lookupOf(name, shape.fields, choices),
  }
}

/** One source of each shape. */
export const inventSources = (choices) => Object.keys(SHAPES).map((name) => inventSource(name, choices))

/** All files of the sources, by name. */
export function datasetsOf(sources) {
  const entries = sources.flatMap((source) => {
    const { file, packing, reader, lookup } = source
    const packed = { reader, [packing === 'gz' ? 'gzipOf' : 'zstdOf']: file }
    return [
      [file, source],
      [`${file}.${packing}`, packed],
      [lookup.file, lookup],
    ]
  })
  return Object.fromEntries(entries)
}
