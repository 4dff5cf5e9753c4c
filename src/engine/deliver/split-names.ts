/** The file names of `--split-by`. A key is text, which can neither leave its place in the path nor pass for another. */
import fs from 'node:fs'
import path from 'node:path'
import { jsonView } from '../formats/json-view.ts'
import { excerpt } from '../formats/wording.ts'
import { createFileIn } from '../system/temporary.ts'
import { isMissing, wordsFor } from '../values/kinds.ts'

export const KEY_MARK = '{}'
/** In bytes, on nearly every file system. */
const LONGEST_NAME = 255
const UNSAFE = /^\.|[/\\%\0-\x1f\x7f-\x9f]|\p{Surrogate}/gu
const UNSAFE_ON_WINDOWS = /[:*?"<>|]|[. ]$|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))./gi

/** Throws for a key that can name no file. */
export function keyText(key: unknown): string {
  const value = jsonView(key)
  if (isMissing(value))
    throw new Error('the key of --split-by is missing or empty; give it a default, as in \'.k || "none"\'')
  if (typeof value === 'object')
    throw new Error(`the key of --split-by is ${wordsFor(value)}; make it text, as in '\`\${.a}-\${.b}\`'`)
  return String(value)
}

export function segmentOf(key: string, platform: string = process.platform): string {
  const segment = key.replace(UNSAFE, percentEncoded)
  return platform === 'win32' ? segment.replace(UNSAFE_ON_WINDOWS, percentEncoded) : segment
}

function percentEncoded(character: string): string {
  const code = character.charCodeAt(0).toString(16).toUpperCase()
  if (!character.isWellFormed()) return `%u${code}`
  return character < '\x80' ? `%${code.padStart(2, '0')}` : encodeURIComponent(character)
}

export class SplitNames {
  /** The part of the path that no key has a say in. */
  readonly folder: string
  readonly #template: string
  /** The segments so far, by what a file system that minds neither case nor composition makes of them. */
  readonly #alike = new Map<string, string[]>()

  constructor(template: string) {
    this.#template = template
    this.folder = path.dirname(template.slice(0, template.indexOf(KEY_MARK) + 1))
  }

  /** For a key that has not come before. Throws if it cannot have a file of its own. */
  nameFor(key: string): string {
    const segment = segmentOf(key)
    const name = this.#template.split(KEY_MARK).join(segment)
    if (name.split(path.sep).some((part) => Buffer.byteLength(part) > LONGEST_NAME))
      throw new Error(`the key ${excerpt(key)} is too long for a file name; shorten it with slice()`)
    const folded = segment.normalize().toUpperCase().toLowerCase()
    const earlier = this.#alike.get(folded) ?? []
    const twin = earlier.find((other) => this.#areOneName(other, segment))
    if (twin !== undefined)
      throw new Error(
        `this file system takes the key ${excerpt(key)} for ${excerpt(twin)}; join them with toLowerCase()`,
      )
    this.#alike.set(folded, [...earlier, segment])
    return name
  }

  #areOneName(one: string, other: string): boolean {
    const [start, otherStart] = [one, other].map((segment) => `.pxi-${segment.slice(0, 50).toWellFormed()}`)
    if (start === otherStart) return this.#areOneName('a', 'A')
    const probe = createFileIn(this.folder, start, 0o600)
    try {
      return fs.existsSync(path.join(this.folder, otherStart + path.basename(probe.path).slice(start.length)))
    } finally {
      probe.remove()
    }
  }
}
