/**
 * Whether a word is a verb, an expression or an input. A name that came after 1.0 is marked `yields`, and gives way to
 * whatever the word meant before.
 */
import fs from 'node:fs'
import { builtinRegistry } from '../engine/extensions/builtins.ts'
import { isFunctionFile, readFunctionFile } from '../engine/language/function-file.ts'
import { lodashNames } from '../engine/language/lodash-names.ts'
import { HELPERS, isKnownName } from '../engine/language/names.ts'
import { Script } from '../engine/language/text/script.ts'
import type { Options, Stage } from '../engine/model/pipeline.ts'
import { findByFileName, findExtension, hasNewExtension, type Registry } from '../engine/model/registry.ts'
import type { VerbDefinition } from '../engine/model/verb.ts'

export type WordKind = 'verb' | 'expression' | 'input'

const KEYWORD_VALUES = ['true', 'false', 'null', 'import']

export class WordKinds {
  readonly #registry: Registry
  /** The names that `--arg` and `--argjson` define. */
  readonly #defined: readonly string[]
  readonly #stages: readonly Stage[]

  /** `stages` may set variables, which words can then name. */
  constructor(registry: Registry, { arg = [], argjson = [] }: Options = {}, stages: readonly Stage[] = []) {
    this.#registry = registry
    this.#defined = [...arg, ...argjson].map(([name]) => name)
    this.#stages = stages
  }

  /** What a word is when no verb is waiting for it. `following` are the positional words after it. */
  of(word: string, following: readonly string[] = []): WordKind {
    const verb = findExtension(this.#registry.verbs, word)
    if (verb && !verb.yields) return this.#replacesVerb(word, following[0]) ? 'expression' : 'verb'
    if (verb && this.#isNewVerb(verb, word, following)) return 'verb'
    if (/^(?:\.(?!\.?\/)|fn:)/.test(word) || !this.#namesInput(word)) return 'expression'
    const isNewHelper = HELPERS.some(({ name, yields }) => yields && name === word)
    const hasMeaning = isNewHelper ? this.#isUsersName(word) : this.#isKnown(word)
    return hasMeaning ? 'expression' : 'input'
  }

  /** The name with which a word such as `fitler` or `app.log` begins, if nothing defines it. */
  undefinedNameIn(word: string): string | undefined {
    const name = /^([a-z_]\w*)(?:[./-][\w./-]*)?$/i.exec(word)?.[1]
    if (name === undefined || KEYWORD_VALUES.includes(name) || word.includes('--')) return undefined
    return this.#isKnown(name) || this.#isAssigned(name) ? undefined : name
  }

  #isKnown(name: string): boolean {
    return this.#defined.includes(name) || isKnownName(name, this.#registry.context)
  }

  #isUsersName(name: string): boolean {
    return this.#defined.includes(name) || Object.hasOwn(this.#registry.context, name) || name in globalThis
  }

  #isAssigned(name: string): boolean {
    return this.#stages.some(({ verb, args }) => {
      const parameters =
        verb === undefined ? undefined : findExtension(this.#registry.verbs, verb)?.parameters
      return args.some(
        (arg, at) => (parameters?.[at] ?? 'function') === 'function' && assigns(String(arg), name),
      )
    })
  }

  #replacesVerb(word: string, next = ''): boolean {
    const { context } = this.#registry
    const own = Object.hasOwn(context, word) ? context[word] : undefined
    return typeof own === 'function' && own.length === 1 && !/^\d+$/.test(next)
  }

  #isNewVerb({ parameters }: VerbDefinition, word: string, following: readonly string[]): boolean {
    if (this.#isUsersName(word) || this.#isAssigned(word)) return false
    if (!lodashNames().has(word)) return !fs.existsSync(word) || isFolder(word)
    return parameters.every((parameter, at) => {
      const text = following[at]
      if (text === undefined) return false
      if (parameter === 'count') return /^\d+$/.test(text)
      return parameter === 'function' ? this.of(text) !== 'input' : /^(?:\.(?!\.?\/)|\$[.[])|\[\]/.test(text)
    })
  }

  #namesInput(word: string): boolean {
    if (word === '-' || word.startsWith('@') || /^\.\.?\//.test(word)) return true
    if (fs.existsSync(word))
      return (
        !isFolder(word) || /[/-]/.test(word) || !scriptOf(word) || this.undefinedNameIn(word) !== undefined
      )
    // As an expression, `/tmp/gone` would be a faulty regular expression.
    if (/^(?:\/[\w-][\w.-]*)+$/.test(word)) return true
    const readers = [...this.#registry.readers, ...builtinRegistry().readers]
    if (!isPlainFileName(word)) return false
    // `x.zip` and `process.env` were expressions before those extensions were known.
    return hasNewExtension(readers, word) ? !scriptOf(word) : findByFileName(readers, word) !== undefined
  }
}

/** `x.json`, `my data.csv` and an unmatched `logs/*.gz` are; `x => x.json` and `_.csv` are not. */
function isPlainFileName(word: string): boolean {
  if (/^(?:_|this)\.|^(?:typeof|await|delete|new|void) | (?:in|[-/]) x\./.test(word)) return false
  return /^(?:[~*]|[a-zA-Z]:\\)?(?:[\w\xa0-\uffff.@\\ -]|\/\*?|\*\.)+$/.test(word)
}

export function isFolder(name: string): boolean {
  return fs.existsSync(name) && fs.statSync(name).isDirectory()
}

/** Undefined for text that is no expression. A function file that is a module gives only its text. */
function scriptOf(text: string): Script | { readonly text: string } | undefined {
  try {
    return isFunctionFile(text) ? readFunctionFile(text) : new Script(text)
  } catch {
    return undefined
  }
}

/** Whether a stage's text sets a variable that other stages see. */
function assigns(text: string, name: string): boolean {
  const script = text !== name && (isFunctionFile(text) || text.includes(name)) && scriptOf(text)
  if (!script) return false
  if (!(script instanceof Script)) return new RegExp(`\\b${name}\\s*=(?![=>])`).test(script.text)
  return (
    new RegExp(`\\bglobal(?:This)?\\.${name}\\b`).test(script.text) ||
    script.free.some((node) => node.name === name && script.written.has(node)) ||
    script.bindings.some((each) => each.name === name && each.hoisted && each.owner === script.program)
  )
}
