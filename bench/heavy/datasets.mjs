/** groups.csv has the columns of the H2O.ai group-by benchmark, and temps.txt those of the One Billion Row Challenge. */
import { createRandom } from '../random.mjs'
import { readCsv, readJson, readLines } from '../sql.mjs'

const WORDS =
  'request failed timeout user cache miss retry upstream connection reset ok served from edge café 東京 "quoted" a,b path\\to'.split(
    ' ',
  )
const STATUSES = [200, 200, 200, 404, 500]
const LEVELS = ['info', 'info', 'info', 'info', 'warn', 'error']
const USER_IDS = 1e6

const words = (most, { below, oneOf }) =>
  Array.from({ length: 2 + below(most) }, () => oneOf(WORDS)).join(' ')
const pad = (number, width) => String(number).padStart(width, '0')
const timeOf = (i) => new Date(1.7e12 + i * 37).toISOString()

function event(i, random) {
  const { below, oneOf } = random
  return JSON.stringify({
    ts: timeOf(i),
    level: oneOf(LEVELS),
    service: oneOf(['api', 'auth', 'billing', 'search']),
    msg: words(9, random),
    req: {
      method: oneOf(['GET', 'POST']),
      path: `/v1/items/${below(3e5)}`,
      status: oneOf(STATUSES),
      ms: below(1e5) / 100,
    },
    user: { id: below(USER_IDS), roles: ['a', 'b', 'c'].slice(below(3)) },
    trace: below(5) ? undefined : below(1e9).toString(16),
  })
}

/** Keys come in three orders, and some are rare. */
function order(i, random) {
  const { below, oneOf } = random
  const fields = Object.entries({
    ref: `o-${i}`,
    paid: below(3) > 0,
    total: (below(2e5) - 1e4) / 100,
    note: below(4) ? null : words(20, random),
    coupon: below(6) ? undefined : words(1, random),
    buyer: {
      country: oneOf(['DE', 'JP', 'BR', 'NG', 'US']),
      name: words(2, random),
      vip: below(9) ? undefined : true,
    },
    lines: Array.from({ length: below(4) }, () => ({ sku: `s${below(9999)}`, n: 1 + below(5) })),
  })
  const turn = below(3)
  return JSON.stringify(Object.fromEntries([...fields.slice(turn), ...fields.slice(0, turn)]))
}

const user = (i, { oneOf }) => `${i * 5},user ${i},${oneOf(['DE', 'JP', 'BR'])}`

function groupRow(_, { below }) {
  const upTo = (most) => 1 + below(most)
  const names = [pad(upTo(100), 3), pad(upTo(100), 3), pad(upTo(5e4), 10)].map((digits) => `id${digits}`)
  return [...names, ...[100, 100, 5e4, 5, 15].map(upTo), (below(1e8) / 1e6).toFixed(6)].join(',')
}

function temperature(_, { below }) {
  const station = below(413)
  return `City ${station.toString(36)}${station % 9 ? '' : 'é'};${((below(1200) - 400) / 10).toFixed(1)}`
}

function request(i, { below, oneOf }) {
  const clock = [Math.floor(i / 13e4) % 24, below(60), below(60)].map((part) => pad(part, 2)).join(':')
  return [
    `10.${below(9)}.${below(250)}.${below(250)} - - [10/Oct/2025:${clock} +0000]`,
    `"${oneOf(['GET', 'POST'])} /p/${below(5000)} HTTP/1.1" ${oneOf(STATUSES)} ${below(90_000)}`,
    `"-" "Mozilla/5.0 (X11; Linux x86_64) Firefox/${100 + below(30)}.0"`,
  ].join(' ')
}

function logEntry(i, { below, oneOf }) {
  return [
    `ts=${timeOf(i)} level=${oneOf(LEVELS)} svc=${oneOf(['api', 'auth'])}`,
    `msg="request done in ${below(900)} ms" dur=${below(900)} user=${below(1e5)}`,
  ].join(' ')
}

const share = (part) => (size) => Math.ceil(size * part)

function dataset(rows, lineOf, reader, head) {
  const start = () => {
    const random = createRandom(0x2f6e2b1)
    return (i) => `${lineOf(i, random)}\n`
  }
  return { rows, start, reader, head }
}

const readTemperatures = (file) =>
  `read_csv(${file}, header = false, sep = ';', columns = {s: 'VARCHAR', t: 'DOUBLE'})`

export const DATASETS = {
  'events.jsonl': dataset(share(0.2), event, readJson),
  'orders.jsonl': dataset(share(0.2), order, readJson),
  // A fifth of the events have a partner, at any size.
  'users.csv': dataset(() => USER_IDS / 5, user, readCsv, 'id,name,country\n'),
  'groups.csv': dataset(share(0.5), groupRow, readCsv, 'id1,id2,id3,id4,id5,id6,v1,v2,v3\n'),
  'temps.txt': dataset(share(2), temperature, readTemperatures),
  'access.log': dataset(share(0.3), request, readLines),
  'app.logfmt': dataset(share(0.3), logEntry, readLines),
}
