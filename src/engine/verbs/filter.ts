import { Echoed, type UserFunction } from '../model/scope.ts'
import { jointSkims, type Traits } from '../model/traits.ts'
import type { Flow, Push, VerbDefinition } from '../model/verb.ts'
import { compileAll, yieldEach } from './support/calls.ts'
import { impurityOf, inTurn, isPure } from './support/traits.ts'

export const filter: VerbDefinition = {
  name: 'filter',
  description: 'Keeps the records for which F is truthy',
  examples: ["pxi filter '.req.status >= 500' requests.jsonl"],
  parameters: ['function'],
  memory: 'constant',
  keepsRecords: true,
  applier: true,
  splitsRuns: true,

  async prepare(args, { scope }) {
    // Without a function the record is its own test.
    const tests = await compileAll(scope, args.length > 0 ? args : ['x => x'], 'test')
    const { all, ...order } = inTurn(tests)
    const traits = traitsOf(all)
    const { call } = tests[0]
    return {
      ...order,
      traits,
      apply:
        isPure(traits) && tests.length === 1 ? (record) => (call(record) ? record : undefined) : undefined,
      start: (next, flow) => ({
        push: tests.reduceRight((onward, test) => passing(test, onward, flow), next),
      }),
    }
  },
}

/** A test that hands on the record reads no more by that: an object is truthy whatever it holds. */
function traitsOf(tests: readonly Traits[]): Traits {
  return {
    reads: tests.flatMap((each) => each.reads),
    skims: jointSkims(tests),
    wholeBecause: tests.find((each) => each.wholeBecause !== undefined)?.wholeBecause,
    impureBecause: impurityOf(tests),
    yields: 'record',
    needles: tests[0].needles,
    calls: tests.some(({ calls }) => calls),
  }
}

function passing(test: UserFunction, next: Push, flow: Flow): Push {
  return flow.each(test.call, (verdict, record) => {
    if (!verdict) return
    if (verdict instanceof Echoed) yieldEach(verdict.values, next, flow)
    else next(record)
  })
}
