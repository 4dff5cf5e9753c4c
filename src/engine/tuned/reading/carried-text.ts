/**
 * A `RawText` in the kernel's memory, with those methods of a string that the analysis lets a function call on one
 * (`TIDYING` in language/analysis/carrying.ts). Each gives another such text, or the string's own result where the
 * bytes alone do not tell it.
 */
import { SPACE, TAB, CR } from '../../system/ascii.ts'
import { Bytes, isContinuationByte, RawText } from '../../system/bytes.ts'
import { CASE_TABLE_SIZE, CASE_TABLES_AREA, PADDING, TEXTS_AREA } from '../abi.ts'
import type { Kernel } from '../kernel.ts'

interface Casing {
  readonly firstLetter: number
  readonly table: number
  change(text: string): string
}

const UPPER: Casing = { firstLetter: 0x61, table: CASE_TABLES_AREA, change: (text) => text.toUpperCase() }
const LOWER: Casing = {
  firstLetter: 0x41,
  table: CASE_TABLES_AREA + CASE_TABLE_SIZE,
  change: (text) => text.toLowerCase(),
}
/** The only letter whose other case depends on its neighbours. */
const CAPITAL_SIGMA = 0x3a3
/** The first bytes of all white space beyond ASCII. */
const SPACE_LEADS = [0xc2, 0xe1, 0xe2, 0xe3, 0xef]

const isSpace = (byte: number): boolean => byte === SPACE || (byte >= TAB && byte <= CR)

/** Where the texts lie that are made for one batch of rows. Its methods give the end of a text at `free`, or 0. */
export class TextRoom {
  readonly memory: Bytes
  free = 0
  readonly #kernel: Kernel

  constructor(kernel: Kernel) {
    this.#kernel = kernel
    this.memory = new Bytes(kernel.bytes)
    this.clear()
  }

  clear(): void {
    this.free = this.#kernel.arena + TEXTS_AREA
  }

  /** Makes `text` the string whose JSON lies between these. False if there is no room, or it has no UTF-8. */
  unescape(start: number, end: number, text: RawText): boolean {
    return (
      this.#fits(end - start) && this.#claim(this.#kernel.calls.writeUnescaped(this.free, start, end), text)
    )
  }

  changeCase(source: CarriedText, casing: Casing): CarriedText | string {
    const { calls, arena } = this.#kernel
    const { start, end } = source
    const changed = new CarriedText(this)
    // A letter of two bytes may become one of three.
    const isChanged =
      this.#fits(2 * (end - start)) &&
      this.#claim(calls.changeCase(this.free, start, end, casing.firstLetter, arena + casing.table), changed)
    return isChanged ? changed : casing.change(this.#learn(source.toString(), casing))
  }

  /** The kernel's tables start empty, and get each character that has one counterpart when it is first met. */
  #learn(text: string, { table, change }: Casing): string {
    const { view } = this.memory
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index)
      const entry = this.#kernel.arena + table + 2 * code
      if (code < 0x80 || code === CAPITAL_SIGMA || view.getUint16(entry, true) !== 0) continue
      const changed = change(text[index])
      if (changed.length === 1) view.setUint16(entry, changed.charCodeAt(0), true)
    }
    return text
  }

  #fits(size: number): boolean {
    return this.free + size + PADDING <= this.#kernel.arena + CASE_TABLES_AREA
  }

  #claim(end: number, text: RawText): boolean {
    if (end === 0) return false
    text.spanning(this.free, (this.free = end))
    return true
  }
}

export class CarriedText extends RawText {
  readonly #room: TextRoom

  constructor(room: TextRoom) {
    super(room.memory)
    this.#room = room
  }

  toUpperCase(): CarriedText | string {
    return this.#room.changeCase(this, UPPER)
  }

  toLowerCase(): CarriedText | string {
    return this.#room.changeCase(this, LOWER)
  }

  trim(): CarriedText | string {
    const bytes = this.bytes.buffer
    let { start, end } = this
    while (start < end && isSpace(bytes[start])) start++
    while (start < end && isSpace(bytes[end - 1])) end--
    let last = end - 1
    while (start < last && isContinuationByte(bytes[last])) last--
    const mayHaveMore =
      start < end && [bytes[start], bytes[last]].some((lead) => lead > 0x7f && SPACE_LEADS.includes(lead))
    return mayHaveMore ? this.toString().trim() : this.#part(start, end)
  }

  /** Takes integers. */
  slice(from = 0, to?: number): CarriedText | string {
    const start = this.#addressOf(from)
    const end = to === undefined ? this.end : this.#addressOf(to)
    return start < 0 || end < 0 ? this.toString().slice(from, to) : this.#part(start, Math.max(start, end))
  }

  #part(start: number, end: number): CarriedText {
    return new CarriedText(this.#room).spanning(start, end)
  }

  /** Of an index in UTF-16, which if negative counts from the end. -1 if it lies inside a character. */
  #addressOf(index: number): number {
    const bytes = this.bytes.buffer
    const { start, end } = this
    let at = index < 0 ? end : start
    let left = Math.abs(index)
    if (index < 0) while (left > 0 && at > start) left -= unitsOf(bytes[--at])
    else while (at < end && (left > 0 || isContinuationByte(bytes[at]))) left -= unitsOf(bytes[at++])
    return left < 0 ? -1 : at
  }
}

/** The UTF-16 units of the character that this byte begins. */
function unitsOf(byte: number): number {
  return byte < 0x80 ? 1 : byte < 0xc0 ? 0 : byte < 0xf0 ? 1 : 2
}
