/** Files that suit no shortcut, in the form of `DATASETS`. Each has `id` and `n`, and about ten bytes for each row of the size. */
import { createRandom } from './random.mjs'

const range = (length) => Array.from({ length }, (_, i) => i)

function dataset(bytesPerRow, textOf, head) {
  const start = () => {
    const random = createRandom(1936)
    return (id) => `${textOf({ id, n: random.below(1000) }, random)}\n`
  }
  return { rows: (size) => Math.ceil((size * 10) / bytesPerRow), start, head }
}

const json = (bytesPerRow, fieldsOf) =>
  dataset(bytesPerRow, ({ id, n }, random) => JSON.stringify({ id, ...fieldsOf(random), n }))

const words = (choices, length, { oneOf }) => Array.from({ length }, () => oneOf(choices)).join(' ')
const ENGLISH = ['the', 'harbour', 'was', 'quiet', 'until', '"Tern"', 'came', 'in,', 'late\n']
const FOREIGN = ['Größe', 'été', 'гавань', '港', 'λιμάνι', 'ميناء', '⛵', '🌊']
const COLUMNS = range(300).map((i) => `column${i}`)

const nested = (depth, leaf) => (depth === 0 ? leaf : { level: depth, inner: [nested(depth - 1, leaf)] })
const ONE_IN = 5000

export const AWKWARD_DATASETS = {
  'many-shapes.jsonl': json(100, ({ below }) =>
    Object.fromEntries(range(2 + below(8)).map(() => [`key${below(500)}`, below(2) ? below(1000) : 'text'])),
  ),
  'long-strings.jsonl': json(30_000, (random) => ({ text: words(ENGLISH, random.below(10_000), random) })),
  'non-ascii.jsonl': json(250, (random) => ({
    größe: words(FOREIGN, 5, random),
    本文: words(FOREIGN, 20, random),
  })),
  'deep.jsonl': json(1400, ({ below }) => ({ tree: nested(20 + below(80), below(1000)) })),
  'wide.jsonl': json(4700, ({ below }) => Object.fromEntries(COLUMNS.map((name) => [name, below(1000)]))),
  'odd-numbers.jsonl': dataset(
    90,
    ({ id, n }, { below }) =>
      `{"id":${id},"big":9${String(below(1e9)).padStart(18, '0')},"price":${below(100)}.50,"404":1e${below(9)},"n":${n}}`,
  ),
  'bad-lines.jsonl': dataset(
    50,
    ({ id, n }) => `{"id":${id},"state":"open","n":${n}${id % ONE_IN === 99 ? '' : '}'}`,
  ),
  'wide.csv': dataset(
    1200,
    ({ id, n }, { below }) => `${id},${COLUMNS.map(() => below(1000)).join()},${n}`,
    `id,${COLUMNS.join()},n\n`,
  ),
  'long-cells.csv': dataset(
    3000,
    ({ id, n }, random) => `${id},"${words(ENGLISH, random.below(1000), random).replaceAll('"', '""')}",${n}`,
    'id,text,n\n',
  ),
  'bad-rows.csv': dataset(
    20,
    ({ id, n }) => `${id},open,${n}${id % ONE_IN === 99 ? ',surplus' : ''}`,
    'id,state,n\n',
  ),
}
