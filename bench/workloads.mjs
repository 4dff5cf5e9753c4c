/**
 * The rows of the main table. For each tool that can do a row, a function from the input's path to its arguments.
 * Where a peer has several ordinary ways, the quickest that was found is here.
 */
import { program } from './tools.mjs'

const sqlText = (text) => `'${text.replaceAll("'", "''")}'`

const DUCKDB_OUTPUT = {
  json: 'FORMAT json',
  csv: 'FORMAT csv',
  lines: "FORMAT csv, HEADER false, QUOTE '', ESCAPE ''",
}
/** `$FILE` in the query stands for the input. */
const withFile = (query, file) => query.replace('$FILE', () => sqlText(file))
const duckdb = (output, query) => (file) => [
  '-c',
  `COPY (${withFile(query, file)}) TO '/dev/stdout' (${DUCKDB_OUTPUT[output]})`,
]
const qsvSql = (format, query) => (file) => [
  'sqlp',
  'SKIP_INPUT',
  withFile(query, file),
  '--format',
  format,
  '-q',
]
const named =
  (...args) =>
  (file) => [...args, file]
const onStdin =
  (...args) =>
  () =>
    args
const jqAndJaq = (...args) => ({ jq: named(...args), jaq: named(...args) })
const mlrJson = (...args) => named('--jsonl', ...args)

// DuckDB passes records on sooner as their own text than as typed columns, and then adds no nulls to them.
const duckdbRecords = (clauses) => duckdb('lines', `SELECT json FROM read_ndjson_objects($FILE) ${clauses}`)
const MS = "(json->>'$.req.ms')::DOUBLE"

const jsonField = (name, input) => ({
  name,
  input,
  pxi: named('j => j.time'),
  duckdb: duckdb('lines', 'SELECT time FROM read_json($FILE)'),
  gawk: named('-F[:,}]', '{print $2}'),
  ...jqAndJaq('.time'),
  baseline: onStdin('json', 'json', 'j => j.time'),
})

const jsonObject = (name, input) => ({
  name,
  input,
  pxi: named('({time}) => ({time})'),
  duckdb: duckdb('json', 'SELECT time FROM read_json($FILE)'),
  qsv: qsvSql('jsonl', 'SELECT time FROM read_json($FILE)'),
  gawk: named('-F[,}]', '{print $1 "}"}'),
  ...jqAndJaq('-c', '{time}'),
  mlr: mlrJson('cut', '-f', 'time'),
  baseline: onStdin('json', 'json', '({time}) => ({time})'),
})

const jsonToCsv = (name, input) => ({
  name,
  input,
  pxi: named('--to', 'csv'),
  duckdb: duckdb('csv', 'SELECT * FROM read_json($FILE)'),
  qsv: qsvSql('csv', 'SELECT * FROM read_json($FILE)'),
  ...jqAndJaq('-r', '(keys_unsorted | join(",")), (., inputs | [.[]] | @csv)'),
  mlr: named('--ijsonl', '--ocsv', 'cat'),
  baseline: onStdin('json', 'csv', 'x => x'),
})

const csvColumn = (name, input, column, position) => ({
  name,
  input,
  pxi: named(`({${column}}) => ({${column}})`, '-d', 'csv', '-s', 'csv'),
  duckdb: duckdb('csv', `SELECT ${column} FROM read_csv($FILE, all_varchar = true)`),
  qsv: named('select', column),
  gawk: named('-F,', `{print $${position}}`),
  mlr: named('--csv', 'cut', '-f', column),
  baseline: onStdin('csv', 'csv', `({${column}}) => ({${column}})`),
})

const csvToJson = (name, input) => ({
  name,
  input,
  pxi: named('--from', 'csv'),
  duckdb: duckdb('json', 'SELECT * FROM read_csv($FILE, all_varchar = true)'),
  qsv: qsvSql('jsonl', 'SELECT * FROM read_csv($FILE)'),
  mlr: named('--icsv', '--ojsonl', '-S', 'cat'),
  baseline: onStdin('csv', 'json', 'x => x'),
})

const logField = (name, input) => ({
  name,
  input,
  pxi: named('x => x.req.status'),
  duckdb: duckdb('lines', "SELECT req.status FROM read_json($FILE, format = 'newline_delimited')"),
  ...jqAndJaq('.req.status'),
  mlr: mlrJson('put', '-q', 'print $req.status'),
  baseline: onStdin('json', 'json', 'x => x.req.status'),
})

export const WORKLOADS = [
  jsonField('JSON 1', 'small.jsonl'),
  jsonField('JSON 2', 'big.jsonl'),
  jsonObject('JSON 3', 'small.jsonl'),
  jsonObject('JSON 4', 'big.jsonl'),
  jsonToCsv('JSON to CSV 1', 'small.jsonl'),
  jsonToCsv('JSON to CSV 2', 'big.jsonl'),
  csvColumn('CSV 1', 'small.csv', 'time', 1),
  csvColumn('CSV 2', 'big.csv', 'month', 3),
  csvToJson('CSV to JSON 1', 'small.csv'),
  csvToJson('CSV to JSON 2', 'big.csv'),
  logField('Log field', 'logs.jsonl'),
  {
    name: 'Log filter',
    input: 'logs.jsonl',
    pxi: named('x => x.level === "error"', '-a', 'filter'),
    duckdb: duckdbRecords("WHERE json->>'level' = 'error'"),
    ...jqAndJaq('-c', 'select(.level == "error")'),
    mlr: mlrJson('filter', '$level == "error"'),
    baseline: onStdin('json', 'json', 'x => x.level === "error" ? x : undefined'),
  },
  {
    name: 'Spaced filter',
    input: 'spaced.jsonl',
    pxi: named('filter', '.req.ms > 900'),
    duckdb: duckdbRecords(`WHERE ${MS} > 900`),
    ...jqAndJaq('-c', 'select(.req.ms > 900)'),
    mlr: mlrJson('filter', '$req.ms > 900'),
    baseline: onStdin('json', 'json', 'x => x.req.ms > 900 ? x : undefined'),
  },
  {
    name: 'Log edit',
    input: 'logs.jsonl',
    pxi: named('x => ({...x, slow: x.req.ms > 500})'),
    duckdb: duckdb('json', 'SELECT *, req.ms > 500 AS slow FROM read_json($FILE)'),
    ...jqAndJaq('-c', '.slow = (.req.ms > 500)'),
    mlr: mlrJson('put', '$slow = $req.ms > 500'),
    baseline: onStdin('json', 'json', 'x => ({...x, slow: x.req.ms > 500})'),
  },
  {
    name: 'Log groups',
    input: 'logs.jsonl',
    anyOrder: true,
    pxi: named('aggregate', '{s: .service, n: count(), ms: mean(.req.ms)}'),
    duckdb: duckdb(
      'json',
      'SELECT service AS s, count(*) AS n, avg(req.ms) AS ms FROM read_json($FILE) GROUP BY service',
    ),
    ...jqAndJaq(
      '-nc',
      'reduce inputs as $x ({}; .[$x.service] |= (. // {} | {n: (.n + 1), sum: (.sum + $x.req.ms)}))' +
        ' | to_entries[] | {s: .key, n: .value.n, ms: (.value.sum / .value.n)}',
    ),
    mlr: mlrJson(
      ...['put', '$* = {"s": $service, "ms": $req.ms}'],
      ...'then stats1 -a count,mean -f ms -g s then rename ms_count,n,ms_mean,ms'.split(' '),
    ),
  },
  {
    name: 'Top ten',
    input: 'logs.jsonl',
    pxi: named('sortByDesc', '.req.ms', 'head', '10'),
    duckdb: duckdbRecords(`ORDER BY ${MS} DESC LIMIT 10`),
    ...jqAndJaq(
      '-nc',
      'reduce inputs as $x ([]; if length < 10 or $x.req.ms > .[9].req.ms' +
        ' then . + [$x] | sort_by(-.req.ms) | .[:10] else . end) | .[]',
    ),
    mlr: mlrJson(...'put $ms=$req.ms then top -n 10 -f ms -a then cut -x -f ms'.split(' ')),
  },
  {
    name: 'One document',
    input: 'array.json',
    // Each of them holds the document in memory, several times over.
    allPeersAreSlow: true,
    pxi: named('.rows[]', '.req.status'),
    duckdb: duckdb(
      'lines',
      'SELECT log.req.status FROM (SELECT unnest(rows) AS log FROM read_json($FILE,' +
        " columns = {rows: 'STRUCT(req STRUCT(status INT))[]'}, maximum_object_size = 2000000000))",
    ),
    ...jqAndJaq('.rows[].req.status'),
  },
  // Splitting at commas cannot read quoted cells.
  { ...csvToJson('Text CSV', 'text.csv'), baseline: undefined },
  {
    name: 'Opaque function',
    input: 'logs.jsonl',
    pxi: named('--config', program('context.cjs'), 'statusOf'),
    baseline: onStdin('json', 'json', 'x => x.req.status'),
  },
  { ...logField('Log field, pipe', 'logs.jsonl'), piped: true },
  // jq, jaq and the baseline do not read gzip themselves.
  { ...logField('Log field, gzip', 'logs.jsonl.gz'), unzipFor: ['jq', 'jaq', 'baseline', 'read'] },
]

/** The command with which `tool` does `workload` on `file`, if it can. */
export function commandFor(workload, tool, file) {
  const argumentsFor = tool.name === 'read' ? onStdin('bs=1024k', 'of=/dev/null') : workload[tool.name]
  if (!argumentsFor) return undefined
  const feeder = workload.piped
    ? ['cat']
    : workload.unzipFor?.includes(tool.name)
      ? ['gzip', '-dc']
      : undefined
  const stdinName = tool.name === 'pxi' ? '-' : '/dev/stdin'
  return { argv: [...tool.argv, ...argumentsFor(feeder ? stdinName : file)], stdin: file, feeder }
}
