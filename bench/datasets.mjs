/**
 * The files of the main table. A dataset says how many rows it has for a given size, and `start()` gives a
 * function from a row's number to its text, to be called in order.
 */
import { createRandom } from './random.mjs'

const FIRST_SECOND = 1_546_300_800
const DAY = 86_400

const LEVELS = ['info', 'info', 'info', 'info', 'info', 'info', 'debug', 'debug', 'warn', 'error']
const SERVICES = ['web', 'auth', 'cart', 'search', 'billing', 'mailer', 'images', 'gateway']
const METHODS = ['GET', 'GET', 'GET', 'GET', 'POST', 'POST', 'PUT', 'DELETE']
const RESOURCES = ['users', 'orders', 'items', 'carts', 'invoices', 'sessions']
const STATUSES = [200, 200, 200, 200, 200, 200, 201, 204, 301, 304, 400, 401, 404, 429, 500, 503]
const ROLES = [[], ['member'], ['member'], ['member', 'beta'], ['admin', 'staff', 'billing']]
const MESSAGES = [
  'request finished after waiting for a free worker',
  'cache miss, asking the upstream server for entry',
  'connection returned to the pool, now idle for',
  'session renewed and cookie sent again for visit',
  'query "open orders" was slower than its budget of',
  'could not read C:\\spool\\out, trying again in',
  'upstream said:\n\tservice unavailable, attempt',
  'Bestellung für Jürgen Größer bestätigt, Nummer',
  '注文を受け付けました 📦 受付番号',
  'payment accepted, receipt queued under number',
]
const NAMES = [
  'Ada Byron',
  'Okafor, Ben',
  'Cléo Marchand',
  'Dev "DJ" Rao',
  '山田 花子',
  'Eve Lind',
  'Finn Moss',
]
const CITIES = ['Oban', 'Köln', 'Washington, D.C.', 'São Paulo', 'Leeds', 'Kraków', 'Perth', 'Austin']
const NOTES = [
  '',
  'leave at the door',
  'call before delivery',
  'paid in advance by bank transfer',
  'fragile, keep upright, do not stack',
  'asked for the "large" size',
  'second floor\nring twice',
  'livraison après 18 h, s’il vous plaît',
]

/** The parts of row i's time. `Date` is asked once a day, which keeps generating quick. */
function calendar() {
  let date
  return (i) => {
    const second = i % DAY
    if (second === 0) date = new Date((FIRST_SECOND + i) * 1000)
    return {
      time: FIRST_SECOND + i,
      year: date.getUTCFullYear(),
      month: date.getUTCMonth() + 1,
      day: date.getUTCDate(),
      hours: Math.floor(second / 3600),
      minutes: Math.floor(second / 60) % 60,
      seconds: second % 60,
    }
  }
}

function logs() {
  const { fraction, below, oneOf } = createRandom(2019)
  return (i) => {
    // A long tail, so that the slowest requests do not tie.
    const ms = -300 * Math.log(1 - fraction())
    const log = {
      time: new Date(FIRST_SECOND * 1000 + i * 250 + below(250)).toISOString(),
      level: oneOf(LEVELS),
      service: oneOf(SERVICES),
      message: `${oneOf(MESSAGES)} ${below(10_000)}`,
      req: {
        method: oneOf(METHODS),
        path: `/api/${oneOf(RESOURCES)}/${below(100_000)}`,
        status: oneOf(STATUSES),
        ms: below(10) === 0 ? Math.round(ms) : Math.round(ms * 100) / 100,
      },
      user: { id: below(1_000_000), roles: oneOf(ROLES) },
    }
    if (below(5) === 0) log.trace = `t-${below(2 ** 30).toString(16)}`
    if (below(20) === 0) log.retries = 1 + below(5)
    return log
  }
}

const escapeUnit = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`

/** As Python's `json.dumps` writes it, with `ms` as a float. */
function pythonJson(value, key) {
  if (typeof value === 'string') return JSON.stringify(value).replace(/[\u0080-\uffff]/g, escapeUnit)
  if (typeof value === 'number') return key === 'ms' && Number.isInteger(value) ? `${value}.0` : `${value}`
  if (Array.isArray(value)) return `[${value.map((item) => pythonJson(item)).join(', ')}]`
  let members = ''
  for (const name in value) members += `${members && ', '}"${name}": ${pythonJson(value[name], name)}`
  return `{${members}}`
}

const csvCell = (text) => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text)

function orders() {
  const { below, oneOf } = createRandom(1859)
  const [names, cities, notes] = [NAMES, CITIES, NOTES].map((texts) => texts.map(csvCell))
  return (i) =>
    `${i + 1},2019-0${1 + below(9)}-${10 + below(19)},${oneOf(names)},user${below(1_000_000)}@example.com,` +
    `${oneOf(cities)},${10_000 + below(90_000)},${oneOf(RESOURCES)},${1 + below(40)},` +
    `${below(500)}.${10 + below(90)},${oneOf(notes)}\n`
}

const all = (size) => size
const third = (size) => Math.floor(size / 3)
const printing = (startValues, print) => () => {
  const valueAt = startValues()
  return (i) => print(valueAt(i), i)
}

export const DATASETS = {
  'small.jsonl': { rows: all, start: () => (i) => `{"time":${FIRST_SECOND + i}}\n` },
  'small.csv': { rows: all, head: 'time\n', start: () => (i) => `${FIRST_SECOND + i}\n` },
  'big.jsonl': {
    rows: all,
    start: printing(
      calendar,
      (t) =>
        `{"time":${t.time},"year":${t.year},"month":${t.month},"day":${t.day},` +
        `"hours":${t.hours},"minutes":${t.minutes},"seconds":${t.seconds}}\n`,
    ),
  },
  'big.csv': {
    rows: all,
    head: 'time,year,month,day,hours,minutes,seconds\n',
    start: printing(
      calendar,
      (t) => `${t.time},${t.year},${t.month},${t.day},${t.hours},${t.minutes},${t.seconds}\n`,
    ),
  },
  'logs.jsonl': { rows: third, start: printing(logs, (log) => `${JSON.stringify(log)}\n`) },
  'spaced.jsonl': { rows: third, start: printing(logs, (log) => `${pythonJson(log)}\n`) },
  'array.json': {
    rows: third,
    head: '{\n  "rows": [\n',
    // Two arrays around the log give it the indent of its place in the document.
    start: printing(logs, (log, i) => (i ? ',\n' : '') + JSON.stringify([[log]], null, 2).slice(6, -6)),
    tail: '\n  ]\n}\n',
  },
  'text.csv': { rows: third, head: 'id,date,name,email,city,zip,item,qty,price,note\n', start: orders },
  'logs.jsonl.gz': { rows: third, gzipOf: 'logs.jsonl' },
}
