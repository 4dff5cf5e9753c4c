import type { Step } from '../../../model/path.ts'
import { PathCursor } from '../../../paths/cursor.ts'
import { parseSegments } from '../../../paths/parse.ts'
import { Assembler } from '../../../values/assembler.ts'
import { type Fields, keysOf, setField } from '../../../values/layout.ts'
import { addWord, parseScanned } from '../parse.ts'
import type { Event, Scanner } from '../scanner.ts'
import {
  errorFor,
  inputFor,
  type JsonInput,
  type JsonReadOptions,
  type Listener,
  scannerFor,
} from './input.ts'

type JsonType = 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null'
type Reviver = (this: unknown, key: string, value: unknown) => unknown

export interface JsonMatch {
  readonly value: unknown
  /** The keys and indices from the root down to the value. */
  readonly path: (string | number)[]
}

export interface JsonParserOptions extends JsonReadOptions {
  /** Such as `.rows[]` or `$..id`. Without one, each root value is a match. */
  readonly path?: string
  /** Values for which this holds are validated, but neither held nor searched, as if they were absent. */
  readonly skip?: (path: readonly (string | number)[]) => boolean
  /** A match, or a value in one, for which this holds is given as its JSON text. */
  readonly raw?: (path: readonly (string | number)[]) => boolean
  /** Applied to each match, as by `JSON.parse`. */
  readonly reviver?: Reviver
  /** Read numbers and key order as `JSON.parse` does, without `BigInt`. */
  readonly lossy?: boolean
  /** The most bytes in a root value. */
  readonly maxSize?: number
  /** What a root value may be. Any other is refused at its first byte. */
  readonly rootType?: JsonType | readonly JsonType[]
}

/** A push parser for any run of JSON values. It passes on each match as it closes, and holds only that. */
export function createJsonParser(
  onMatch: (match: JsonMatch) => void,
  options: JsonParserOptions = {},
): JsonInput {
  const scanner = scannerFor(options)
  return inputFor(scanner, new MatchListener(scanner, onMatch, options))
}

const TYPES_BY_FIRST_CHARACTER: Readonly<Record<string, JsonType>> = {
  '{': 'object',
  '[': 'array',
  '"': 'string',
  t: 'boolean',
  f: 'boolean',
  n: 'null',
}

/** A value is held as text and parsed whole, unless `skip` or `raw` must see its parts: then it is assembled. */
class MatchListener implements Listener {
  readonly #scanner: Scanner
  readonly #options: JsonParserOptions
  readonly #cursor: PathCursor
  readonly #steps: Step[] = []
  #isInRoot = false
  #heldFrom: number | undefined
  #holdsRaw = false
  #assembler: Assembler | undefined

  constructor(scanner: Scanner, onMatch: (match: JsonMatch) => void, options: JsonParserOptions) {
    const { path = '$', reviver } = options
    this.#scanner = scanner
    this.#options = options
    this.#cursor = new PathCursor(parseSegments(path), (match, steps) => {
      const value = reviver ? revive(match, reviver) : match
      if (value !== undefined) onMatch({ value, path: [...steps] })
      return true
    })
  }

  neededFrom(): number | undefined {
    return this.#heldFrom
  }

  hear(event: Event): void {
    const scanner = this.#scanner
    const { maxSize = Infinity } = this.#options
    if (this.#isInRoot && scanner.position - scanner.rootOffset > maxSize)
      throw errorFor({ ...scanner.root(), problem: `more than ${maxSize} bytes in the value` })
    if (event === 'begin') this.#begin()
    else if (event === 'end') this.#end()
    else if (event === 'key') {
      const key = (this.#steps[this.#steps.length - 1] = scanner.key())
      ;(this.#assembler ?? this.#cursor).key(key)
    }
  }

  #begin(): void {
    const scanner = this.#scanner
    const steps = this.#steps
    const { skip, raw, lossy } = this.#options
    if (steps.length === 0) this.#beginRoot()
    else if (typeof steps.at(-1) === 'number') (steps[steps.length - 1] as number)++
    const action = this.#assembler ? 'hold' : this.#cursor.begin(scanner.kind, scanner.line)
    if (action === 'skip') return
    if (skip?.([...steps])) return action === 'enter' ? this.#cursor.leave() : undefined
    if (action === 'hold') {
      this.#holdsRaw = Boolean(raw?.([...steps]))
      if (this.#holdsRaw || !(skip || raw) || scanner.kind === 'string' || scanner.kind === 'word') {
        this.#heldFrom = scanner.start
        scanner.inexact = scanner.extended = false
        return
      }
      ;(this.#assembler ??= new Assembler(lossy)).open(scanner.kind === 'array' ? [] : {})
    }
    scanner.watched = steps.push(-1)
  }

  #beginRoot(): void {
    const { window, start } = this.#scanner
    const { rootType } = this.#options
    this.#isInRoot = true
    if (rootType === undefined) return
    const allowed = [rootType].flat()
    const found = TYPES_BY_FIRST_CHARACTER[window.text(start, start + 1)] ?? 'number'
    if (!allowed.includes(found))
      throw errorFor({ ...this.#scanner.root(), problem: `expected ${allowed.join(' or ')}`, found })
  }

  #end(): void {
    const scanner = this.#scanner
    if (scanner.depth === 0) this.#isInRoot = false
    if (scanner.depth < scanner.watched) this.#leave()
    else if (this.#heldFrom !== undefined) this.#take(scanner.window.text(this.#heldFrom, scanner.position))
  }

  #leave(): void {
    const assembler = this.#assembler
    this.#steps.pop()
    this.#scanner.watched--
    if (!assembler) return this.#cursor.leave()
    assembler.close()
    if (!assembler.complete) return
    this.#assembler = undefined
    this.#cursor.take(assembler.result)
  }

  #take(text: string): void {
    const assembler = this.#assembler
    this.#heldFrom = undefined
    if (assembler && !this.#holdsRaw && this.#scanner.kind === 'word') return addWord(text, assembler)
    const value = this.#holdsRaw ? text : parseScanned(text, this.#scanner, this.#options.lossy ?? false)
    if (assembler) assembler.add(value)
    else this.#cursor.take(value)
  }
}

/** Children before their parent, and from left to right. */
function revive(value: unknown, reviver: Reviver): unknown {
  const top: Fields = { '': value }
  const due: [Fields, string][] = [[top, '']]
  const backwards: typeof due = []
  for (let member = due.pop(); member; member = due.pop()) {
    backwards.push(member)
    const child = member[0][member[1]]
    if (typeof child === 'object' && child !== null)
      for (const key of keysOf(child)) due.push([child as Fields, key])
  }
  for (const [holder, key] of backwards.reverse()) {
    const revived = reviver.call(holder, key, holder[key])
    if (revived === undefined) delete holder[key]
    else setField(holder, key, revived)
  }
  return top['']
}
