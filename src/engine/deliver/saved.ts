/** Saved results. The stored form, one private file of JSON Lines for each name, is a promise: see docs/files.md. */
import fs from 'node:fs'
import path from 'node:path'
import { stringifyJson } from '../formats/json/stringify.ts'
import { writeFailure } from '../io/descriptor-sink.ts'
import { Replacement } from '../io/replacement.ts'
import { IoError, messageOf } from '../system/errors.ts'
import { SAVED_EXTENSION, savedFolder, savedPath } from '../system/state-folder.ts'
import { reasonOf } from '../system/system-error.ts'

const BLOCK_LENGTH = 2 ** 16

/** `--save-as`. */
export class Saving {
  readonly file: Replacement
  readonly path: string
  /** Why the result is not whole, once a record could not be written as JSON. */
  flaw: string | undefined
  #pending = ''

  constructor(name: string) {
    this.path = savedPath(name)
    try {
      fs.mkdirSync(savedFolder(), { recursive: true, mode: 0o700 })
    } catch (error) {
      throw writeFailure(savedFolder(), error)
    }
    this.file = new Replacement(this.path, { newMode: 0o600 })
  }

  add(value: unknown): void {
    try {
      const text = stringifyJson(value)
      if (text !== undefined) this.#pending += text + '\n'
    } catch (error) {
      this.flaw ??= `a result cannot be written as JSON: ${messageOf(error)}`
    }
    if (this.#pending.length >= BLOCK_LENGTH) this.flush()
  }

  flush(): void {
    const block = Buffer.from(this.#pending)
    this.#pending = ''
    this.file.write(block)
  }
}

export interface SavedResult {
  readonly name: string
  readonly size: number
  readonly savedAt: Date
}

export function listSaved(): SavedResult[] {
  return inSavedFolder((files) =>
    files
      .filter((file) => file.endsWith(SAVED_EXTENSION))
      .map((file) => {
        const { size, mtime } = fs.statSync(path.join(savedFolder(), file))
        return { name: file.slice(0, -SAVED_EXTENSION.length), size, savedAt: mtime }
      })
      .sort((one, other) => (one.name < other.name ? -1 : 1)),
  )
}

/** Also removes what a killed run left half written. */
export function clearSaved(): void {
  inSavedFolder((files) => {
    const ours = files.filter((file) => file.endsWith(SAVED_EXTENSION) || file.startsWith('.pxi-'))
    for (const file of ours) fs.rmSync(path.join(savedFolder(), file), { force: true })
  })
}

function inSavedFolder<Result>(action: (files: string[]) => Result): Result {
  try {
    return action(fs.existsSync(savedFolder()) ? fs.readdirSync(savedFolder()) : [])
  } catch (error) {
    throw new IoError(`cannot use the saved results in ${savedFolder()}: ${reasonOf(error)}`)
  }
}
