/** The values of the helpers that names.ts lists. */
import type { ScopeSetup } from '../../model/scope.ts'
import { loadPackage } from '../../system/installation.ts'
import { valueHelpers, type ValueHelperName } from '../../values/quantities/helpers.ts'
import type { Calls } from './calls.ts'
import { flat, unflat } from './flat.ts'
import { requireModule } from './modules.ts'
import { overlay } from './overlay.ts'
import { runShell } from './shell.ts'

type AnyFunction = (...values: unknown[]) => unknown

export function lodash(): Record<string, AnyFunction> {
  return loadPackage('lodash')
}

export class Helpers {
  readonly #setup: ScopeSetup
  readonly #files = new Map<string, { records: unknown[] } | { failure: unknown }>()
  #console: Console | undefined

  constructor(setup: ScopeSetup) {
    this.#setup = setup
  }

  /** `calls` are those of the function that names the helper. */
  valuesFor(calls: Calls): Record<string, unknown> {
    const { options, modulePath, printError } = this.#setup
    const select = (test: unknown): unknown => calls.select(test)
    const selectLater = (test: unknown): unknown =>
      typeof test === 'function' ? () => select(test) : select(test)
    const filterBy =
      (choose: typeof select): AnyFunction =>
      (...values) => {
        const kind = values.length === 1 && typeof values[0]
        // lodash would answer with an empty list.
        if (kind === 'boolean')
          throw new TypeError('filter() takes a function or a list; to keep a record, use select()')
        return kind === 'function' ? choose(values[0]) : lodash().filter!(...values)
      }
    return {
      env: process.env,
      select: Object.assign(select, { later: selectLater }),
      filter: Object.assign(filterBy(select), { later: filterBy(selectLater) }),
      echo: (...values: unknown[]) => calls.echo(values),
      exit: (status?: unknown) => calls.exit(status),
      flat,
      unflat,
      read: (file: unknown) => this.#read(file),
      sh: (template: TemplateStringsArray, ...values: unknown[]) =>
        runShell(template, values, { lossy: Boolean(options.lossy), printError }),
      require: (name: string) => requireModule(name, modulePath),
    }
  }

  /** With `mayBeReplaced`, other code may yet set a global of this name, to which the helper gives way. */
  conversion(name: string, mayBeReplaced: boolean): AnyFunction {
    const helper: AnyFunction =
      name === 'overlay' ? overlay : valueHelpers(this.#setup.options, name as ValueHelperName)
    return mayBeReplaced ? (...values) => (Reflect.get(globalThis, name) ?? helper)(...values) : helper
  }

  /** A whole console, whose stdout is the run's output. */
  get console(): Console {
    if (this.#console) return this.#console
    const streamTo = (print: (text: string) => void): NodeJS.WritableStream =>
      ({ write: (text: string) => print(text) }) as unknown as NodeJS.WritableStream
    return (this.#console = new (process.getBuiltinModule('node:console').Console)({
      stdout: streamTo((text) => this.#setup.print(text)),
      stderr: streamTo((text) => this.#setup.printError(text)),
      ignoreErrors: false,
      colorMode: false,
    }))
  }

  /** For code that is not a stage's own text, and so sees the global console. */
  redirectingConsole(call: AnyFunction): AnyFunction {
    const ours = this.console
    return (first, second) => {
      const theirs = globalThis.console
      globalThis.console = ours
      try {
        return call(first, second)
      } finally {
        globalThis.console = theirs
      }
    }
  }

  #read(file: unknown): unknown[] {
    if (typeof file !== 'string') throw new TypeError('read() takes the name of a file')
    let outcome = this.#files.get(file)
    if (!outcome) {
      try {
        outcome = { records: this.#setup.readRecords(file) }
      } catch (failure) {
        outcome = { failure }
      }
      this.#files.set(file, outcome)
    }
    if ('failure' in outcome) throw outcome.failure
    return outcome.records
  }
}
