/**
 * Runs Ink on streams of our own, and puts its frame together with the layers.
 *
 * Left to itself Ink clears the scrollback, draws nothing under CI=true, takes tens of milliseconds over a screen
 * of coloured text, and caches every text for good. So it lays out the screen and draws what seldom changes.
 * Whatever changes with the data is a layer: finished lines, laid in where Ink has placed an empty box. Ink pays
 * for every cell of its frame, even a blank one, so the panes take no rows in it and are pushed in afterwards.
 */
import { EventEmitter } from 'node:events'
import { render, type DOMElement, type Instance } from 'ink'
import { createContext, type ReactNode } from 'react'
import { overlay, type Line, type Span } from './line.ts'
import type { Frame, Point } from './screen.ts'
import { afterCode, PLAIN } from './style.ts'

export interface Layer {
  readonly box: DOMElement
  readonly lines: readonly Line[]
  /** `inserted`: whole rows, which push down what follows. `floating`: over all else, placed on the final screen. */
  readonly placing?: 'inserted' | 'floating'
  /** The terminal's cursor stands at the start of this box. */
  readonly hasCursor?: boolean
}

export const Layers = createContext(new Set<Layer>())

/** As much of a terminal's input as Ink asks for. */
class TypedText extends EventEmitter {
  readonly isTTY = true
  #text: string | null = null

  send(text: string): void {
    this.#text = text
    this.emit('readable')
  }

  read(): string | null {
    const text = this.#text
    this.#text = null
    return text
  }

  setEncoding(): void {}
  setRawMode(): void {}
  ref(): void {}
  unref(): void {}
}

class FrameSink extends EventEmitter {
  columns = 0
  frame = ''

  write(frame: string): boolean {
    this.frame = frame
    return true
  }
}

export class Canvas {
  readonly #layers = new Set<Layer>()
  readonly #typed = new TypedText()
  readonly #sink = new FrameSink()
  #ink: Instance | undefined

  frameOf(content: ReactNode, columns: number): Frame {
    this.#sink.columns = columns
    const tree = <Layers.Provider value={this.#layers}>{content}</Layers.Provider>
    if (this.#ink) this.#ink.rerender(tree)
    else this.#ink = this.#start(tree)
    return this.#compose()
  }

  /** Gives printable text, or Enter, to the `ink-text-input` of the last frame. */
  type(text: string): void {
    this.#typed.send(text)
  }

  close(): void {
    this.#ink?.unmount()
  }

  #start(tree: ReactNode): Instance {
    return render(tree, {
      stdin: this.#typed as unknown as NodeJS.ReadStream,
      stdout: this.#sink as unknown as NodeJS.WriteStream,
      debug: true,
      exitOnCtrlC: false,
      patchConsole: false,
      isScreenReaderEnabled: false,
    })
  }

  #compose(): Frame {
    const lines = this.#sink.frame.split('\n').map(parseStyles)
    let cursor: Point | undefined
    for (const placing of [undefined, 'inserted', 'floating'])
      for (const layer of [...this.#layers].filter((each) => each.placing === placing)) {
        const { column, row } = positionOf(layer.box)
        if (layer.hasCursor) cursor = { column, row }
        if (placing !== 'inserted')
          layer.lines.forEach((line, at) => (lines[row + at] = overlay(lines[row + at] ?? [], line, column)))
        else {
          lines.splice(row, 0, ...layer.lines)
          if (cursor && cursor.row >= row) cursor = { ...cursor, row: cursor.row + layer.lines.length }
        }
      }
    return { lines, cursor }
  }
}

function positionOf(box: DOMElement | undefined): Point {
  if (!box?.yogaNode) return { column: 0, row: 0 }
  const { column, row } = positionOf(box.parentNode)
  return { column: column + box.yogaNode.getComputedLeft(), row: row + box.yogaNode.getComputedTop() }
}

function parseStyles(row: string): Line {
  const spans: Span[] = []
  let style = PLAIN
  row.split(/\x1b\[([\d;]*)m/).forEach((part, index) => {
    if (index % 2 === 1) style = part.split(';').map(Number).reduce(afterCode, style)
    else if (part !== '') spans.push({ text: part, style })
  })
  return spans
}
