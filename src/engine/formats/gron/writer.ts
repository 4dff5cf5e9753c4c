import type { Writer, WriterSetup } from '../../model/format.ts'
import { visible } from '../../values/visible.ts'
import { type Part, ValueWalk } from '../json/value-walk.ts'
import { paletteFor } from '../paint.ts'

interface Open {
  readonly path: string
  readonly isArray: boolean
  members: number
}

export function createGronWriter({ sink, color, terminal }: WriterSetup): Writer {
  const palette = paletteFor(color)
  const quoted = (text: string): string => (terminal ? visible(JSON.stringify(text)) : JSON.stringify(text))
  const lineOf = (path: string, value: string): string =>
    `${palette.name(path[0] === '.' ? path : `.${path}`)} = ${value}\n`

  function scalarText(part: Part, text: string): string {
    if (part === 'string') return palette.string(quoted(text))
    return part === 'number' ? palette.number(text) : palette.literal(text)
  }

  function* linesOf(record: unknown): Generator<string> {
    const walk = new ValueWalk(record)
    const opens: Open[] = []
    let path = ''
    for (let part = walk.next(); part; part = walk.next()) {
      const open = opens.at(-1)
      if (part === 'endObject' || part === 'endArray') {
        const closed = opens.pop()!
        if (closed.members === 0) yield lineOf(closed.path, closed.isArray ? '[]' : '{}')
      } else if (part === 'key') {
        open!.members++
        path =
          open!.path + (/^[A-Za-z_$][\w$]*$/.test(walk.text) ? `.${walk.text}` : `[${quoted(walk.text)}]`)
      } else {
        if (open?.isArray) path = `${open.path}[${open.members++}]`
        if (part === 'startObject' || part === 'startArray')
          opens.push({ path, isArray: part === 'startArray', members: 0 })
        else yield lineOf(path, scalarText(part, walk.text))
      }
    }
  }

  return {
    write(record) {
      // The lines can be many times the record's size, so a first walk finds what would throw, and none is held.
      for (const check = new ValueWalk(record); check.next(););
      for (const line of linesOf(record)) sink.write(line)
    },
    settled: () => ({}),
  }
}
