/** Everyday heavy jobs, in the form that twins.mjs describes. */
import { THEN_INPUT_ORDER, whenChecked } from '../sql.mjs'

const records = [
  {
    name: 'Records: search',
    args: ['filter', '/timeout.*reset/.test(.msg)', 'events.jsonl'],
    sql: "FROM events WHERE regexp_matches(msg, 'timeout.*reset')",
  },
  {
    name: 'Records: in a list',
    args: ['filter', '.user.roles.includes("a")', '.user.id', 'events.jsonl'],
    sql: `SELECT "user".id FROM events WHERE list_contains("user".roles, 'a')`,
  },
  {
    name: 'Records: template',
    args: ['-r', '`${.ts} ${.req.status} ${.msg.toUpperCase()}`', 'events.jsonl'],
    sql: "SELECT concat(ts, ' ', req.status, ' ', upper(msg)) FROM events",
    output: 'text',
  },
  {
    name: 'Records: to CSV',
    args: ['events.jsonl', '--to', 'csv'],
    // pxi writes a list as JSON, and DuckDB in a notation of its own.
    sql: `SELECT ts, level, service, msg, req.*, "user".id, "user".roles${whenChecked('::JSON')} AS roles, trace FROM events`,
    output: 'csv',
  },
  {
    name: 'Records: computed row',
    args: ['o => [o.ref, o.lines.length, o.total * 2]', 'orders.jsonl', '--to', 'csv'],
    sql: 'SELECT ref, len(lines), total * 2 FROM orders',
    output: 'rows',
  },
  {
    name: 'Records: inner items',
    args: ['.lines[]', 'orders.jsonl'],
    sql: 'SELECT unnest(lines, recursive := true) FROM orders',
  },
  {
    name: 'Records: with parent',
    args: ['flatMap', '.lines.map(l => ({ref: .ref, ...l}))', 'orders.jsonl', '--to', 'csv'],
    sql: 'SELECT ref, unnest(lines, recursive := true) FROM orders',
    output: 'csv',
  },
]

const groups = [
  {
    name: 'Groups: per minute',
    args: ['aggregate', '{m: new Date(.ts).toISOString().slice(0, 16), n: count()}', 'events.jsonl'],
    sql: "SELECT date_trunc('minute', ts::TIMESTAMP) AS m, count(*) AS n FROM events GROUP BY 1",
  },
  {
    name: 'Groups: percentile',
    args: ['aggregate', '{s: .service, p: percentile(.req.ms, 95)}', 'events.jsonl'],
    sql: 'SELECT service AS s, quantile_cont(req.ms, 0.95) AS p FROM events GROUP BY 1',
  },
  {
    name: 'Groups: many keys',
    args: ['countBy', '.req.path', 'events.jsonl'],
    sql: 'SELECT req.path AS key, count(*) AS count FROM events GROUP BY 1 ORDER BY 2 DESC',
  },
  {
    name: 'Groups: distinct',
    args: ['aggregate', '{s: .service, n: distinct(.user.id).length}', 'events.jsonl'],
    sql: 'SELECT service AS s, count(DISTINCT "user".id) AS n FROM events GROUP BY 1',
  },
  {
    name: 'Groups: H2O 1',
    args: ['aggregate', '{id1: .id1, v1: sum(.v1)}', 'groups.csv'],
    sql: 'SELECT id1, sum(v1) AS v1 FROM groups GROUP BY 1',
  },
  {
    name: 'Groups: H2O 2',
    args: ['aggregate', '{id1: .id1, id2: .id2, v1: sum(.v1)}', 'groups.csv'],
    sql: 'SELECT id1, id2, sum(v1) AS v1 FROM groups GROUP BY 1, 2',
  },
  {
    name: 'Groups: H2O 3',
    args: ['aggregate', '{id3: .id3, v1: sum(.v1), v3: mean(.v3)}', 'groups.csv'],
    sql: 'SELECT id3, sum(v1) AS v1, avg(v3) AS v3 FROM groups GROUP BY 1',
  },
  {
    name: 'Groups: H2O 6',
    args: ['aggregate', '{id4: .id4, id5: .id5, v3: median(.v3)}', 'groups.csv'],
    sql: 'SELECT id4, id5, median(v3) AS v3 FROM groups GROUP BY 1, 2',
  },
  {
    name: 'Groups: H2O 10',
    args: [
      'aggregate',
      '{id1: .id1, id2: .id2, id3: .id3, id4: .id4, id5: .id5, id6: .id6, v3: sum(.v3), n: count()}',
      'groups.csv',
    ],
    sql: 'SELECT id1, id2, id3, id4, id5, id6, sum(v3) AS v3, count(*) AS n FROM groups GROUP BY ALL',
  },
  {
    name: 'Groups: stations',
    args: [
      '--from',
      'csv',
      '--delimiter',
      ';',
      '--header',
      '["s","t"]',
      'aggregate',
      '{s: .s, lo: min(.t), mean: mean(.t), hi: max(.t)}',
      '--input',
      'temps.txt',
    ],
    sql: 'SELECT s, min(t) AS lo, avg(t) AS mean, max(t) AS hi FROM temps GROUP BY 1',
  },
].map((job) => ({ ...job, compare: 'unordered' }))

const whole = [
  {
    name: 'Whole: sort JSON',
    args: ['sortBy', '.req.ms', 'events.jsonl'],
    sql: `FROM events ORDER BY req.ms${THEN_INPUT_ORDER}`,
  },
  {
    name: 'Whole: sort CSV',
    args: ['sortBy', '.v3', 'groups.csv', '--to', 'csv'],
    sql: `FROM groups ORDER BY v3${THEN_INPUT_ORDER}`,
    output: 'csv',
  },
  {
    name: 'Whole: unique',
    args: ['uniqBy', '.user.id', 'events.jsonl'],
    sql: `SELECT DISTINCT ON ("user".id) * FROM events ${whenChecked('ORDER BY rowid')}`,
  },
  {
    name: 'Whole: join',
    args: ['{id: .user.id, ms: .req.ms}', 'join', 'users.csv', '.id', 'events.jsonl'],
    sql: 'SELECT u.id, e.req.ms, u.name, u.country FROM events e JOIN users u ON e."user".id = u.id',
    compare: 'unordered',
  },
  {
    name: 'Whole: describe',
    args: ['describe', 'groups.csv'],
    sql: 'SELECT * FROM (SUMMARIZE FROM groups)',
    compare: 'count',
  },
]

const text = [
  {
    name: 'Text: grep',
    args: ['--from', 'text', '-r', 'filter', '.includes(" 500 ")', '--input', 'access.log'],
    sql: "FROM access WHERE contains(line, ' 500 ')",
    output: 'text',
  },
  {
    name: 'Text: count a match',
    args: ['--from', 'text', 'countBy', '.match(/" (\\d{3}) /)[1]', '--input', 'access.log'],
    sql: `SELECT regexp_extract(line, '" (\\d{3}) ', 1) AS key, count(*) AS count FROM access GROUP BY 1`,
    compare: 'unordered',
  },
  {
    name: 'Text: logfmt',
    args: ['-r', 'filter', '.level === "error"', '.dur', 'app.logfmt'],
    sql: "SELECT regexp_extract(line, ' dur=(\\S*)', 1) FROM app WHERE contains(line, ' level=error ')",
    output: 'text',
  },
]

export const JOBS = [...records, ...groups, ...whole, ...text]
