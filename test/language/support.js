import { parseJson } from '../../src/engine/formats/json/parse.ts'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { createScope } from '../../src/engine/language/scope.ts'
import { Echoed } from '../../src/engine/model/scope.ts'
import { UNWATCHED } from '../../src/engine/model/watch.ts'

/** A scope for these stages, with what it prints gathered in `printed` and `errors`. */
export function scopeOf(functions, setup = {}) {
  const [printed, errors, warnings] = [[], [], []]
  const place = { file: '-', line: 1, index: 0, path: undefined, text: undefined }
  const scope = createScope({
    options: {},
    context: {},
    modulePath: undefined,
    functions,
    verbs: ['filter', 'sortBy', 'count'],
    place,
    print: (text) => printed.push(text),
    printError: (text) => errors.push(text),
    readRecords: () => [],
    ...setup,
  }).watchedBy({ ...UNWATCHED, warn: ({ message }) => warnings.push(message) })
  return { scope, place, printed, errors, warnings }
}

export function compile(text, { role, ...setup } = {}) {
  return scopeOf([text], setup).scope.compile(text, role)
}

/** Passes JSON texts through the stages, as `map` would, and gives the results as JSON texts. */
export async function run(stages, inputs, setup) {
  const texts = [stages].flat()
  const { scope } = scopeOf(texts, setup)
  const functions = []
  for (const text of texts) functions.push(await scope.compile(text))
  const output = []
  for (const input of [inputs].flat()) {
    let records = [parseJson(input)]
    for (const { call } of functions) {
      const results = []
      for (const record of records) results.push(await call(record))
      records = results
        .flatMap((each) => (each instanceof Echoed ? each.values : [each]))
        .filter((each) => each !== undefined)
    }
    output.push(...records.map((record) => stringifyJson(record)))
  }
  return output.join(' ')
}
