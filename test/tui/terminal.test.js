import fc from 'fast-check'
import stringWidth from 'string-width'
import { expect, test } from 'vitest'
import { KeyDecoder } from '../../src/tui/terminal/keys.ts'
import { fit, graphemesOf, span, textOf, widthOf, wrap } from '../../src/tui/terminal/line.ts'

const key = (name) => ({ type: 'key', name })
const SENT = [
  ['\x1b[A', key('up')],
  ['\x1bOD', key('left')],
  ['\x1b[1;5C', key('ctrl+right')],
  ['\x1b[1;3B', key('alt+down')],
  ['\x1b[3~', key('delete')],
  ['\x1b[1~', key('home')],
  ['\x1bOP', key('f1')],
  ['\x1b[[A', key('f1')],
  ['\x1b\x7f', key('alt+backspace')],
  ['\x1bb', key('alt+b')],
  ['\x01', key('ctrl+a')],
  ['\x1f', key('ctrl+_')],
  ['\r', key('enter')],
  ['é', { type: 'text', text: 'é' }],
  ['\x1b[<65;10;3M', { type: 'mouse', action: 'wheelDown', column: 9, row: 2 }],
  ['\x1b[<0;1;1m', undefined],
  ['\x1b\x1b[D', key('alt+left')],
  ['\x1b[8$', key('end')],
  ['\x1b[3^', key('ctrl+delete')],
  ['\x1bOd', key('ctrl+left')],
  ['\x1b[M *#', { type: 'mouse', action: 'click', column: 9, row: 2 }],
  ['\x1b[M#*#', undefined],
  ['\x1b[M \ufffd#', undefined],
  ['\x1b[M \u00e9', undefined],
  ['\x1b]11;rgb:00/00/00\x07', undefined],
  ['\x1bP>|xterm(390)\x1b\\', undefined],
  ['\x1b[?2026;2$y', undefined],
  ['\x1b[I', undefined],
  ['\x1b[200~q\x1b[A\x03\r\x1b[201~', { type: 'paste', text: 'q\x1b[A\x03\r' }],
  ['\x1b[200~\x1b[201~', { type: 'paste', text: '' }],
]

test('keys are decoded alike wherever reads cut them', () => {
  const textsApart = (input) =>
    input.type === 'text' ? [...input.text].map((text) => ({ ...input, text })) : [input]
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...SENT)), fc.integer({ min: 1, max: 30 }), (sent, size) => {
      const decoder = new KeyDecoder()
      const reads =
        sent
          .map(([text]) => text)
          .join('')
          .match(new RegExp(`[^]{1,${size}}`, 'g')) ?? []
      expect(reads.flatMap((read) => decoder.decode(read)).flatMap(textsApart)).toEqual(
        sent.flatMap(([, input]) => input ?? []),
      )
    }),
  )
})

test('a lone Esc is a key once nothing follows it', () => {
  const decoder = new KeyDecoder()
  expect(decoder.decode('\x1b')).toEqual([])
  expect(decoder.flush()).toEqual([key('escape')])
  expect([...decoder.decode('\x1b\x1b'), ...decoder.flush()]).toEqual([key('escape'), key('escape')])
  expect(decoder.decode('\x1b\x1b[5~')).toEqual([key('escape'), key('pageup')])
})

const anyText = fc.string({
  unit: fc.constantFrom(...'ab ж…東한😀\x1b\n\t\u202e', 'e\u0301', '👍🏽', '👩‍💻', '🇳🇴', '❤️', 'ก็'),
  maxLength: 300,
  size: 'max',
})

test('characters are cut as the segmenter cuts them', () => {
  fc.assert(
    fc.property(anyText, (text) => {
      expect([...graphemesOf(text)]).toEqual(
        Array.from(new Intl.Segmenter().segment(text), (each) => each.segment),
      )
    }),
  )
})

test('any text fits its cells exactly, and wraps without loss', () => {
  fc.assert(
    fc.property(anyText, fc.integer({ min: 2, max: 40 }), (text, width) => {
      const line = [span(text)]
      expect(textOf(line)).not.toMatch(/[\0-\x1f\u202e]/)
      expect(stringWidth(textOf(fit(line, width)))).toBe(width)
      const wrapped = wrap(line, width, Infinity)
      expect(wrapped.map(textOf).join('')).toBe(textOf(line))
      expect(Math.max(...wrapped.map((each) => widthOf(each)))).toBeLessThanOrEqual(width)
    }),
  )
})
