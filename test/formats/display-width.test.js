import stringWidth from 'string-width'
import { expect, test } from 'vitest'
import { displayWidth } from '../../src/engine/formats/table/display-width.ts'

test('letters that are counted without the library have its widths', () => {
  const ranges = [
    [0x20, 0x600],
    [0x3000, 0x3100],
    [0x4dc0, 0x4e40],
    [0x9fc0, 0xa010],
    [0xabf0, 0xac40],
    [0xd790, 0xd7c0],
  ]
  const texts = ranges.flatMap(([from, to]) =>
    Array.from({ length: to - from }, (_, at) => `я${String.fromCharCode(from + at).repeat(2)}東a`),
  )
  expect(texts.filter((text) => displayWidth(text) !== stringWidth(text))).toEqual([])
})
