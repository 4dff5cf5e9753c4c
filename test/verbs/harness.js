import { createScope } from '../../src/engine/language/scope.ts'
import { UNWATCHED } from '../../src/engine/model/watch.ts'
import { VERBS } from '../../src/engine/verbs/index.ts'
import { runOn } from '../support/engine.js'

/** Runs stages such as `['head', '2']` over lines of JSON. Gives the lines written, and each fault. */
export async function run(stages, lines, pipeline) {
  const { stdout, said } = await runOn(lines.map((line) => `${line}\n`).join(''), { stages, ...pipeline })
  const faults = said
    .filter((each) => typeof each !== 'string')
    .map(({ line, message }) => `${line}: ${message}`)
  return { lines: stdout.split('\n').slice(0, -1), faults }
}

/** The lines written by a run that must have no fault. */
export async function linesOf(...args) {
  const { lines, faults } = await run(...args)
  if (faults.length > 0) throw new Error(faults.join('\n'))
  return lines
}

/** One stage by itself, as the planner sees it. */
export function prepare([name, ...args], followingLimit, options = {}) {
  const { parameters, prepare } = VERBS.find((verb) => verb.name === name)
  const functions = args.filter((_, index) => parameters[index] === 'function')
  const scope = createScope({ options: {}, context: {}, functions, place: {} })
  return prepare(args, {
    scope,
    watch: UNWATCHED,
    context: {},
    options,
    followingLimit,
  })
}

/** Starts a stage of pure functions, and gathers its results with their lines. */
export function start(prepared) {
  const place = { file: '-', line: 0, index: -1, path: undefined, text: undefined }
  const results = []
  const each = (call, then) => (record) => {
    try {
      then(call(record), record)
    } catch {
      // A bad record changes nothing, which is all that these tests ask of it.
    }
  }
  const flow = { place, stopped: false, reject() {}, drain: async () => {}, each }
  const stage = prepared.start((value) => results.push({ value, line: place.line, index: place.index }), flow)
  const pushAll = (records, push = stage.push) =>
    records.forEach((record, index) => {
      Object.assign(place, { line: index + 1, index })
      push(record)
    })
  return { stage, results, pushAll }
}
