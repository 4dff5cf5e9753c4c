/**
 * Invents jobs. A kind of job gets a view of one source, and gives `{stages, sql, yields, compare?}`.
 * `yields` is `records` for those of the source, `table` for flat ones, or else a job's `output` (twins.mjs).
 */
import { sqlText, THEN_INPUT_ORDER, whenChecked } from '../sql.mjs'
import { accessor, sqlName, WORDS } from './shapes.mjs'

// Views

const NUMBERS = ['integer', 'decimal']
const KEYS = ['category', 'key', 'manyKey']
const SCALARS = [...NUMBERS, ...KEYS, 'serial', 'time', 'text']

/** Thrown where a source lacks what a kind of job needs. */
class Unsuitable extends Error {}

function need(condition) {
  if (!condition) throw new Unsuitable()
}

/** A source as the author of one job sees it, with that author's habits. */
function viewOf(source, choices) {
  const { format, fields } = source
  const hasTypes = format === 'json' || format === 'access'
  const readsNumbers = !hasTypes && format !== 'text' && choices.chance(0.4)
  const parameter = choices.oneOf(['', '', '', 'x', 'row'])
  const asNumber = choices.oneOf([(js) => `Number(${js})`, (js) => `parseFloat(${js})`])
  const unused = new Set(fields)

  /** `dot` is the field in shorthand, `js` inside `fn`, and `number` the same as a number. */
  function spell(field) {
    const chain = field.js ?? field.path.map(accessor).join('')
    const dot = chain.startsWith('.') ? chain : format === 'text' ? 'x' : `.${chain}`
    const js = parameter ? parameter + chain : dot
    const name = field.path.at(-1).replace(' ', '_')
    const sql = field.sql ?? field.path.map(sqlName).join('.')
    const number = hasTypes || readsNumbers ? js : asNumber(js)
    return {
      ...field,
      dot,
      js,
      number,
      name,
      sql,
      listed: field.path.join('.'),
      column: `${sql} AS ${sqlName(name)}`,
    }
  }
  const candidates = (kinds) => [...unused].filter(({ kind }) => kinds.includes(kind))
  function take(...kinds) {
    need(candidates(kinds).length > 0)
    const field = choices.oneOf(candidates(kinds))
    unused.delete(field)
    return spell(field)
  }
  return {
    ...choices,
    source,
    table: source.table,
    flags: readsNumbers ? [...source.flags, '--numbers'] : source.flags,
    hasObjects: format !== 'text',
    spell,
    take,
    has: (...kinds) => candidates(kinds).length > 0,
    takeSome: (low, high) =>
      Array.from({ length: Math.min(choices.between(low, high), candidates(SCALARS).length) }, () =>
        take(...SCALARS),
      ),
    parameter,
    edit: (statement) => (parameter ? `${parameter} => { ${statement}; return ${parameter} }` : statement),
    fn: (body) => (parameter ? `${parameter} => ${body.startsWith('{') ? `(${body})` : body}` : body),
  }
}

// Parts of jobs

const literal = (value) => (typeof value === 'string' ? sqlText(value) : value)
const columns = (fields) => fields.map(({ column }) => column).join(', ')
const members = (fields, form) => fields.map((field) => `${field.name}: ${field[form]}`).join(', ')
const tuple = (fields, form) =>
  fields.length > 1 ? `[${fields.map((field) => field[form]).join(', ')}]` : fields[0][form]
const sqlList = (fields) => fields.map(({ sql }) => sql).join(', ')

/** For each kind of field, tests as `[js, sql]`. */
const TESTS = {
  category({ js, sql, values }, { shuffled, oneOf }) {
    const two = shuffled(values).slice(0, 2)
    return oneOf([
      [`${js} === ${JSON.stringify(two[0])}`, `${sql} = ${literal(two[0])}`],
      [`${js} !== ${JSON.stringify(two[0])}`, `${sql} <> ${literal(two[0])}`],
      [`${JSON.stringify(two)}.includes(${js})`, `${sql} IN (${two.map(literal)})`],
    ])
  },
  integer({ number, sql, most }, { oneOf }) {
    const test = oneOf([`> ${most * 0.9}`, `>= ${most / 2}`, `< ${most / 4}`])
    return [`${number} ${test}`, `${sql} ${test}`]
  },
  decimal: (field, choices) => TESTS.integer(field, choices),
  text({ js, sql }, { shuffled, oneOf }) {
    const [word, other] = shuffled(WORDS)
    return oneOf([
      [`${js}.includes("${word}")`, `contains(${sql}, '${word}')`],
      [`${js}.toLowerCase().includes("${word} ${other}")`, `contains(lower(${sql}), '${word} ${other}')`],
      [`${js}.endsWith("${word}")`, `ends_with(${sql}, '${word}')`],
      [`/${word}|${other}/i.test(${js})`, `regexp_matches(${sql}, '${word}|${other}', 'i')`],
      [`/${word} \\w+ ${other}/.test(${js})`, `regexp_matches(${sql}, '${word} \\w+ ${other}')`],
    ])
  },
  time({ js, sql }, { oneOf }) {
    const from = oneOf(['2024-03-01T00:00:05Z', '2024-03-01T06:00:00Z'])
    const test = oneOf([`new Date(${js}) >= new Date("${from}")`, `date(${js}) >= date("${from}")`])
    return [test, `${sql}::TIMESTAMP >= TIMESTAMP '${from}'`]
  },
  optional: ({ js, sql }) => [js, `${sql} IS NOT NULL`],
  flag: ({ js, sql }) => [`!${js}`, `NOT ${sql}`],
  tags({ js, sql }, { oneOf }) {
    const word = oneOf(WORDS)
    return [`${js}.includes("${word}")`, `list_contains(${sql}, '${word}')`]
  },
  items: ({ js, sql }) => [
    `${js}.some(i => i.units > 7)`,
    `len(list_filter(${sql}, lambda i: i.units > 7)) > 0`,
  ],
}

/** A filter, and what follows FROM in its twin. */
function filtered(view, count = 1) {
  const tests = Array.from({ length: count }, () => {
    const field = view.spell(view.oneOf(view.source.fields.filter(({ kind }) => kind in TESTS)))
    return TESTS[field.kind](field, view)
  })
  const [js, sql] = view.chance(0.75) ? [' && ', ' AND '] : [' || ', ' OR ']
  return {
    before: ['filter', view.fn(tests.map((test) => test[0]).join(js))],
    from: `${view.table} WHERE ${tests.map((test) => test[1]).join(sql)}`,
  }
}

const maybeFiltered = (view) => (view.chance(0.3) ? filtered(view) : { before: [], from: view.table })

/** For each kind of field, values made from it as `[js, sql]`. */
const COMPUTATIONS = {
  integer: ({ number, sql, most }) => [
    [`${number} + 1`, `${sql} + 1`],
    [`Math.floor(${number} / 7)`, `${sql} // 7`],
    [`${number} > ${most / 2} ? "high" : "low"`, `if(${sql} > ${most / 2}, 'high', 'low')`],
  ],
  decimal: ({ number, sql }) => [
    [`${number} * 1.19`, `${sql} * 1.19`],
    [`Math.round(${number} * 100)`, `round(${sql} * 100)`],
    [`Math.sqrt(${number}).toFixed(3)`, `printf('%.3f', sqrt(${sql}))`],
  ],
  text: ({ js, sql }) => [
    [`${js}.toUpperCase()`, `upper(${sql})`],
    [`${js}.split(" ").length`, `len(string_split(${sql}, ' '))`],
    [`${js}.replaceAll(" ", "_")`, `replace(${sql}, ' ', '_')`],
    [`${js}.replace(/token \\w+/g, "***")`, `regexp_replace(${sql}, 'token \\w+', '***', 'g')`],
  ],
  time: ({ js, sql }) => [
    [`${js}.slice(0, 10)`, `${sql}::DATE`],
    [`new Date(${js}).getUTCHours()`, `hour(${sql}::TIMESTAMP)`],
    [`Date.parse(${js})`, `epoch_ms(${sql}::TIMESTAMP)`],
    [`strftime(${js}, "%d.%m.%Y %H:%M")`, `strftime(${sql}::TIMESTAMP, '%d.%m.%Y %H:%M')`],
  ],
  money: ({ js, sql }) => [[`num(${js})`, moneyIn(sql)]],
  optional: ({ js, sql }) => [[`${js} || "none"`, `coalesce(${sql}, 'none')`]],
  tags: ({ js, sql }) => [
    [`${js}.join("|")`, `array_to_string(${sql}, '|')`],
    [`${js}.length`, `len(${sql})`],
  ],
  items: ({ js, sql }) => [
    [
      `${js}.reduce((total, i) => total + i.units * i.cost, 0)`,
      `coalesce(list_sum([i.units * i.cost FOR i IN ${sql}]), 0)`,
    ],
    [`${js}.map(i => i.sku).join(" ")`, `array_to_string([i.sku FOR i IN ${sql}], ' ')`],
  ],
}

const moneyIn = (sql) => `replace(ltrim(${sql}, '$'), ',', '')::DOUBLE`

function computed(view) {
  const field = view.take(...Object.keys(COMPUTATIONS))
  const [js, sql] = view.oneOf(COMPUTATIONS[field.kind](field))
  const name = `new_${field.name}`
  return { field, name, js, sql, column: `${sql} AS ${name}` }
}

/** The twin of an edit: all fields as they stand after `change`, which gives none or more `[name, sql]` for one. */
function edited({ source, table }, target, change) {
  function level(parents) {
    const inside = source.fields.filter(({ path }) => parents.every((name, i) => path[i] === name))
    return [...new Set(inside.map(({ path }) => path[parents.length]))].flatMap((name) => {
      const path = [...parents, name]
      if (name !== target.path[parents.length]) return [[name, path.map(sqlName).join('.')]]
      if (path.length === target.path.length) return change
      const pairs = level(path).map(([key, sql]) => `${sqlText(key)}: ${sql}`)
      return [[name, pairs.length > 0 ? `{${pairs.join(', ')}}` : 'NULL']]
    })
  }
  need(source.format !== 'text' && source.format !== 'access')
  return `SELECT ${level([])
    .map(([name, sql]) => `${sql} AS ${sqlName(name)}`)
    .join(', ')} FROM ${table}`
}

/** Aggregators as `[js, sql]`, given a numeric field. */
const plainSummaries = ({ dot, sql }) => [
  // The sum of no values is 0 in pxi.
  [`sum(${dot})`, `coalesce(sum(${sql}), 0)`],
  [`mean(${dot})`, `avg(${sql})`],
  [`min(${dot})`, `min(${sql})`],
  [`max(${dot})`, `max(${sql})`],
  [`stddev(${dot})`, `stddev(${sql})`],
]

function summaries(view) {
  const chosen = view.shuffled(plainSummaries(view.take(...NUMBERS))).slice(0, view.between(1, 3))
  return view.chance(0.5) ? [['count()', 'count(*)'], ...chosen] : chosen
}

function grouped(view, keys, values) {
  const { before, from } = maybeFiltered(view)
  const all = [
    ...keys,
    ...values.map(([dot, sql], i) => ({ name: `v${i + 1}`, dot, column: `${sql} AS v${i + 1}` })),
  ]
  return {
    stages: [...before, 'aggregate', `{${members(all, 'dot')}}`],
    sql: `SELECT ${columns(all)} FROM ${from} GROUP BY ALL`,
    yields: 'table',
    compare: 'unordered',
  }
}

/** A stage that keeps some fields, in one of the ways to write it. */
function projection(view, fields) {
  const isPlain = view.hasObjects && fields.every(({ listed, name }) => listed === name)
  if (isPlain && view.chance(0.6)) return ['pick', fields.map(({ name }) => name).join(',')]
  return [view.fn(`{${members(fields, 'js')}}`)]
}

/** Ends a job with whole records, or with a few of their fields. */
function wholeOrPart(view, stages, rest, compare) {
  if (view.chance(0.55)) return { stages, sql: `SELECT * FROM ${rest}`, yields: 'records', compare }
  const fields = view.takeSome(2, 4)
  const sql = `SELECT ${columns(fields)} FROM ${rest}`
  return { stages: [...stages, ...projection(view, fields)], sql, yields: 'table', compare }
}

function sorted(view, keys) {
  const [verb, direction] = view.oneOf([
    ['sortBy', 'ASC'],
    ['sortByDesc', 'DESC'],
  ])
  // A key of digits is a number to pxi, whatever its type in the file.
  const sqlOf = ({ sql, spell }) => (typeof spell?.(0) === 'number' ? `${sql}::BIGINT` : sql)
  const order = keys.map((key) => `${sqlOf(key)} ${direction}`).join(', ')
  return { stages: [verb, view.fn(tuple(keys, 'js'))], order: `ORDER BY ${order}${THEN_INPUT_ORDER}` }
}

function joining(view, verb) {
  need(view.hasObjects)
  const { file, key: field } = view.source.lookup
  const key = view.spell(field)
  const isNested = key.path.length > 1
  return {
    stages: [verb, file, isNested ? `${key.dot} === .${key.name}` : key.dot],
    partner: `${view.table}_names n ON ${view.table}.${key.sql} = n.${key.name}`,
    gained: isNested ? `n.${key.name}, label, tier` : 'label, tier',
  }
}

// Kinds of job

const RECORD_KINDS = {
  filter(view) {
    const { before, from } = filtered(view, view.between(1, 3))
    return wholeOrPart(view, before, from)
  },
  'filter and count'(view) {
    const { before, from } = filtered(view, view.between(1, 2))
    return { stages: [...before, 'count'], sql: `SELECT count(*) FROM ${from}`, yields: 'json' }
  },
  grep(view) {
    need(!view.hasObjects)
    const line = view.take('text')
    const [js, sql] = TESTS.text(line, view)
    return { stages: ['filter', view.fn(js)], sql: `FROM ${view.table} WHERE ${sql}`, yields: 'records' }
  },
  'one field'(view) {
    const { before, from } = maybeFiltered(view)
    const { js, sql } = view.take(...NUMBERS, ...KEYS)
    return { stages: [...before, view.fn(js)], sql: `SELECT ${sql} FROM ${from}`, yields: 'text' }
  },
  projection(view) {
    const fields = view.takeSome(2, 6)
    return {
      stages: projection(view, fields),
      sql: `SELECT ${columns(fields)} FROM ${view.table}`,
      yields: 'table',
    }
  },
  'computed values'(view) {
    const { before, from } = maybeFiltered(view)
    const fields = [view.take(...KEYS, 'serial'), computed(view), computed(view)]
    const stages = [...before, view.fn(`{${members(fields, 'js')}}`)]
    return { stages, sql: `SELECT ${columns(fields)} FROM ${from}`, yields: 'table' }
  },
  template(view) {
    const { before, from } = maybeFiltered(view)
    const [a, b, c] = [view.take(...KEYS), view.take('integer'), view.take('text', 'category')]
    return {
      stages: [...before, view.fn(`\`\${${a.js}}: \${${c.js}} (\${${b.js}})\``)],
      sql: `SELECT concat(${a.sql}, ': ', ${c.sql}, ' (', ${b.sql}, ')') FROM ${from}`,
      yields: 'text',
    }
  },
  conversion(view) {
    const { format, fields } = view.source
    need(view.hasObjects && !view.has('items'))
    // pxi writes a list as JSON, and DuckDB in a notation of its own.
    const column = ({ kind, path, sql }) =>
      `${sql}${kind === 'tags' ? whenChecked('::JSON') : ''} AS ${sqlName(path.at(-1))}`
    const list = format === 'json' ? fields.map(view.spell).map(column).join(', ') : '*'
    const yields = view.oneOf(['json', 'csv', 'tsv'].filter((each) => each !== format))
    return { stages: [], sql: `SELECT ${list} FROM ${view.table}`, yields }
  },
}

const EDIT_KINDS = {
  'change a field'(view) {
    const { field, js, sql } = computed(view)
    return {
      stages: [view.edit(`${field.js} = ${js}`)],
      sql: edited(view, field, [[field.path.at(-1), sql]]),
      yields: 'records',
    }
  },
  'add a field'(view) {
    need(view.hasObjects)
    const { name, js, column } = computed(view)
    const stage = view.chance(0.5)
      ? view.edit(`${view.parameter}.${name} = ${js}`)
      : view.fn(`{...${view.parameter || 'x'}, ${name}: ${js}}`)
    return { stages: [stage], sql: `SELECT *, ${column} FROM ${view.table}`, yields: 'records' }
  },
  'remove a field'(view) {
    const field = view.take(...SCALARS)
    const stages = view.chance(0.5) ? ['omit', field.listed] : [view.edit(`delete ${field.js}`)]
    return { stages, sql: edited(view, field, []), yields: 'records' }
  },
  'rename a field'(view) {
    const field = view.take(...SCALARS)
    const sql = edited(view, field, [['renamed', field.sql]])
    return { stages: ['rename', `renamed=${field.listed}`], sql, yields: 'records' }
  },
  'edit items'(view) {
    const items = view.take('items')
    const stages = view.oneOf([
      [`${items.dot}[].cost *= 2`],
      [`${items.dot}.forEach(i => { i.cost *= 2 })`],
      ['update', `${items.dot}[].cost`, 'x * 2'],
    ])
    const doubled = `[{sku: i.sku, units: i.units, cost: i.cost * 2} FOR i IN ${items.sql}]`
    return { stages, sql: edited(view, items, [[items.name, doubled]]), yields: 'records' }
  },
}

const ARRAY_KINDS = {
  'inner items'(view) {
    const { dot, js, sql } = view.take('items')
    return {
      stages: [...view.oneOf([[`${dot}[]`], ['flatMap', view.fn(js)]]), 'filter', '.units > 3'],
      sql: `FROM (SELECT unnest(${sql}, recursive := true) FROM ${view.table}) WHERE units > 3`,
      yields: 'table',
    }
  },
  'items with their parent'(view) {
    const [items, parents] = [view.take('items'), view.takeSome(1, 2)]
    return {
      stages: ['flatMap', view.fn(`${items.js}.map(i => ({${members(parents, 'js')}, ...i}))`)],
      sql: `SELECT ${columns(parents)}, unnest(${items.sql}, recursive := true) FROM ${view.table}`,
      yields: 'table',
    }
  },
  explode(view) {
    const [list, others] = [view.take('tags', 'items'), view.takeSome(1, 3)]
    return {
      stages: ['explode', list.listed, ...projection(view, [...others, list])],
      sql: `SELECT ${columns(others)}, unnest(${list.sql}) AS ${list.name} FROM ${view.table}`,
      yields: 'json',
    }
  },
  'groups of items'(view) {
    const { dot, sql } = view.take('items')
    return {
      stages: [`${dot}[]`, 'aggregate', '{sku: .sku, revenue: sum(.units * .cost)}'],
      sql: `SELECT sku, sum(units * cost) AS revenue FROM (SELECT unnest(${sql}, recursive := true) FROM ${view.table}) GROUP BY sku`,
      yields: 'table',
      compare: 'unordered',
    }
  },
  'count tags'(view) {
    const { dot, sql } = view.take('tags')
    return {
      stages: [...view.oneOf([[`${dot}[]`], ['flatMap', dot]]), 'countBy', '.'],
      sql: `SELECT key, count(*) AS count FROM (SELECT unnest(${sql}) AS key FROM ${view.table}) GROUP BY key ORDER BY 2 DESC`,
      yields: 'table',
      compare: 'unordered',
    }
  },
}

const GROUP_KINDS = {
  totals: (view) => grouped(view, [], summaries(view)),
  'few groups': (view) => grouped(view, [view.take('category')], summaries(view)),
  'many groups': (view) => grouped(view, [view.take('key', 'manyKey')], summaries(view)),
  'groups by two keys': (view) => grouped(view, [view.take('category'), view.take(...KEYS)], summaries(view)),
  'groups by time'(view) {
    const time = view.take('time')
    const [dot, sql] = view.oneOf([
      [`bucket(${time.dot}, "5m")`, `time_bucket(INTERVAL 5 MINUTE, ${time.sql}::TIMESTAMP)`],
      [`bucket(${time.dot}, "1h")`, `date_trunc('hour', ${time.sql}::TIMESTAMP)`],
      [`${time.dot}.slice(0, 16)`, `date_trunc('minute', ${time.sql}::TIMESTAMP)`],
      [`strftime(${time.dot}, "%a %H")`, `strftime(${time.sql}::TIMESTAMP, '%a %H')`],
    ])
    return grouped(view, [{ name: 'period', dot, column: `${sql} AS period` }], summaries(view))
  },
  'groups by size'(view) {
    const { dot, sql, most } = view.take(...NUMBERS)
    const step = most / 20
    const key = {
      name: 'bin',
      dot: `bucket(${dot}, ${step})`,
      column: `floor(${sql} / ${step}) * ${step} AS bin`,
    }
    return grouped(view, [key], [['count()', 'count(*)']])
  },
  'share of a group'(view) {
    const [key, { dot, sql, most }] = [view.take('category', 'key'), view.take(...NUMBERS)]
    return grouped(view, [key], [[`sum(${dot} > ${most / 2}) / count()`, `avg((${sql} > ${most / 2})::INT)`]])
  },
  'formatted numbers'(view) {
    const { dot, sql } = view.take('money')
    return grouped(view, [view.take('category', 'key')], [[`sum(num(${dot}))`, `sum(${moneyIn(sql)})`]])
  },
  distinct(view) {
    const { dot, sql } = view.take('key', 'manyKey')
    const keys = view.chance(0.8) ? [view.take('category', 'key')] : []
    return grouped(view, keys, [[`distinct(${dot}).length`, `count(DISTINCT ${sql})`]])
  },
  percentiles(view) {
    const { dot, sql } = view.take(...NUMBERS)
    const rank = view.oneOf([90, 95, 99])
    const values = [
      [`percentile(${dot}, ${rank})`, `quantile_cont(${sql}, ${rank / 100})`],
      [`median(${dot})`, `median(${sql})`],
    ]
    return grouped(view, [view.take('category', 'key')], values.slice(0, view.between(1, 2)))
  },
  countBy(view) {
    const { before, from } = maybeFiltered(view)
    const { js, sql } = view.take(...KEYS)
    const limit = view.oneOf([undefined, 10, 100])
    return {
      stages: [...before, 'countBy', view.fn(js), ...(limit ? ['head', `${limit}`] : [])],
      sql: `SELECT ${sql} AS key, count(*) AS count FROM ${from} GROUP BY 1
            ORDER BY 2 DESC${whenChecked(', min(rowid)')}${limit ? ` LIMIT ${limit}` : ''}`,
      yields: 'table',
    }
  },
  'largest groups'(view) {
    const [key, value] = [view.take('key', 'manyKey'), view.take('integer')]
    return {
      stages: [
        'aggregate',
        `{${key.name}: ${key.dot}, sold: sum(${value.dot})}`,
        'sortByDesc',
        '.sold',
        'head',
        '20',
      ],
      sql: `SELECT ${key.column}, sum(${value.sql}) AS sold FROM ${view.table} GROUP BY 1
            ORDER BY 2 DESC${whenChecked(', min(rowid)')} LIMIT 20`,
      yields: 'table',
    }
  },
  'groups in order'(view) {
    const [key, value] = [view.take('key', 'manyKey'), view.take('integer')]
    return {
      stages: ['aggregate', `{${key.name}: ${key.dot}, sold: sum(${value.dot})}`, 'sortByDesc', '.sold'],
      sql: `SELECT ${key.column}, sum(${value.sql}) AS sold FROM ${view.table} GROUP BY 1
            ORDER BY 2 DESC${whenChecked(', min(rowid)')}`,
      yields: 'table',
    }
  },
  'first and last'(view) {
    const [key, { dot, sql }] = [view.take('key', 'manyKey'), view.take('time', 'category')]
    const end = (name) => [`${name}(${dot})`, `${name}(${sql}${whenChecked(' ORDER BY rowid')})`]
    return grouped(view, [key], [end('first'), end('last')])
  },
  pivot(view) {
    const [across, down, value] = [view.take('category'), view.take('category', 'key'), view.take(...NUMBERS)]
    const cells = `SELECT ${columns([down, across, value])} FROM ${view.table}`
    return {
      stages: [
        'aggregate',
        `{${members([down, across], 'dot')}, cell: sum(${value.dot})}`,
        'pivot',
        across.name,
        'cell',
      ],
      sql: `FROM (PIVOT (${cells}) ON ${across.name} IN (${across.values.map(literal)}) USING sum(${value.name}) GROUP BY ${down.name})`,
      yields: 'table',
      compare: 'unordered',
    }
  },
}

const ORDER_KINDS = {
  'top N'(view) {
    const { before, from } = maybeFiltered(view)
    const { stages, order } = sorted(view, [view.take(...NUMBERS, 'time')])
    const limit = view.oneOf([10, 100, 5000])
    return wholeOrPart(view, [...before, ...stages, 'head', `${limit}`], `${from} ${order} LIMIT ${limit}`)
  },
  sort(view) {
    const { before, from } = maybeFiltered(view)
    const { stages, order } = sorted(view, [view.take(...NUMBERS, 'key', 'manyKey', 'time')])
    return wholeOrPart(view, [...before, ...stages], `${from} ${order}`)
  },
  'sort by two keys'(view) {
    const { stages, order } = sorted(view, [view.take('category', 'key'), view.take(...NUMBERS)])
    return wholeOrPart(view, stages, `${view.table} ${order}`)
  },
  uniqBy(view) {
    const keys = [view.take('key', 'manyKey'), ...(view.chance(0.3) ? [view.take('category')] : [])]
    const firsts = `(SELECT DISTINCT ON (${sqlList(keys)}) * FROM ${view.table} ${whenChecked('ORDER BY rowid')})`
    return wholeOrPart(view, ['uniqBy', view.fn(tuple(keys, 'js'))], firsts, 'unordered')
  },
  'distinct values'(view) {
    const fields = [view.take('category', 'key'), ...(view.chance(0.5) ? [view.take('category')] : [])]
    return {
      stages: [...projection(view, fields), 'uniqBy', '.'],
      sql: `SELECT DISTINCT ${columns(fields)} FROM ${view.table}`,
      yields: 'table',
      compare: 'unordered',
    }
  },
  'top of each group'(view) {
    const [key, count] = [view.take('category', 'key'), view.between(1, 5)]
    const { stages, order } = sorted(view, [view.take(...NUMBERS, 'time')])
    const leaders = `${view.table} QUALIFY row_number() OVER (PARTITION BY ${key.sql} ${order}) <= ${count}`
    return wholeOrPart(view, [...stages, 'headBy', `${count}`, view.fn(key.js)], leaders, 'unordered')
  },
  running(view) {
    const fields = [view.take('time'), view.take('category', 'key'), view.take('integer')]
    const [time, key, { name, sql }] = fields
    const [verb, frame] = view.oneOf([
      [['running'], 'UNBOUNDED'],
      [['rolling', '10'], '9'],
    ])
    const window = `PARTITION BY ${key.sql} ORDER BY ${time.sql}${THEN_INPUT_ORDER} ROWS ${frame} PRECEDING`
    return {
      stages: [...projection(view, fields), ...verb, `{${key.name}: .${key.name}, so_far: sum(.${name})}`],
      sql: `SELECT ${columns(fields)}, sum(${sql}) OVER (${window}) AS so_far FROM ${view.table}`,
      yields: 'table',
      compare: 'unordered',
    }
  },
}

const JOIN_KINDS = {
  join(view) {
    const [verb, join] = view.oneOf([
      ['join', 'JOIN'],
      ['leftJoin', 'LEFT JOIN'],
    ])
    const { stages, partner, gained } = joining(view, verb)
    const sql = `SELECT ${view.table}.*, ${gained} FROM ${view.table} ${join} ${partner}`
    return { stages, sql, yields: 'records', compare: 'unordered' }
  },
  'join and group'(view) {
    const { stages, partner } = joining(view, 'join')
    const { dot, sql } = view.take(...NUMBERS)
    return {
      stages: [...stages, 'aggregate', `{tier: .tier, n: count(), v: sum(${dot})}`],
      sql: `SELECT tier, count(*) AS n, sum(${sql}) AS v FROM ${view.table} JOIN ${partner} GROUP BY tier`,
      yields: 'table',
      compare: 'unordered',
    }
  },
  'with or without a match'(view) {
    const [verb, join] = view.oneOf([
      ['antiJoin', 'ANTI JOIN'],
      ['semiJoin', 'SEMI JOIN'],
    ])
    const { stages, partner } = joining(view, verb)
    return wholeOrPart(view, stages, `${view.table} ${join} ${partner}`, 'unordered')
  },
}

export const KINDS = {
  ...RECORD_KINDS,
  ...EDIT_KINDS,
  ...ARRAY_KINDS,
  ...GROUP_KINDS,
  ...ORDER_KINDS,
  ...JOIN_KINDS,
}

// Jobs

const PACKED_SHARE = 0.08
const OUTPUT_FLAGS = { json: [], csv: ['--to', 'csv'], tsv: ['--to', 'tsv'], text: ['-r'] }

function outputOf(yields, { source: { format }, oneOf }) {
  const own = format in OUTPUT_FLAGS ? format : 'json'
  if (yields === 'records') return own
  return yields === 'table' ? oneOf(['json', 'csv', own === 'text' ? 'json' : own]) : yields
}

function inventJob(kind, sources, choices) {
  for (const source of choices.shuffled(sources)) {
    const view = viewOf(source, choices)
    try {
      const { stages, sql, yields, compare } = KINDS[kind](view)
      const output = outputOf(yields, view)
      const file = choices.chance(PACKED_SHARE) ? `${source.file}.${source.packing}` : source.file
      return { args: [...view.flags, ...stages, file, ...OUTPUT_FLAGS[output]], sql, output, compare }
    } catch (error) {
      if (!(error instanceof Unsuitable)) throw error
    }
  }
  throw new Error(`no source suits the job "${kind}"`)
}

/** Every kind has its turn before any has another. A larger `count` only adds jobs. */
export function inventJobs(sources, choices, count) {
  let waiting = []
  return Array.from({ length: count }, (_, i) => {
    if (waiting.length === 0) waiting = choices.shuffled(Object.keys(KINDS))
    const kind = waiting.pop()
    return { name: `#${i + 1} ${kind}`, ...inventJob(kind, sources, choices) }
  })
}
