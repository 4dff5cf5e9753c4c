// What only YAML or TOML can say, such as a date or `0644`, follows its value through the verbs.
import { expect, test } from 'vitest'
import { pxi } from '../support/command.js'

const files = {
  'a.toml': 'n = 1\nat = 2024-05-01\ndays = [2024-05-02, 2024-05-03]\nt = { mode = 0o644, b = 1 }\n',
  'b.toml': 'n = 1\nuntil = 2025-01-01\n',
  'a.yaml': 'on: yes\nmode: 0644\nbig: 0x1FFFFFFFFFFFFFFFF\n',
  'merged.yaml': 'base: &b\n  on: yes\n  mode: 0644\njob:\n  <<: *b\n',
}

test.each([
  ['sortBy .n a.toml', files['a.toml']],
  ['sortBy .mode a.yaml', files['a.yaml']],
  ['pick at,since=at,last=days.1 a.toml', 'at = 2024-05-01\nsince = 2024-05-01\nlast = 2024-05-03\n'],
  ['pick mode=t.mode a.toml', 'mode = 0o644\n'],
  ['pick on,mode a.yaml', 'on: yes\nmode: 0644\n'],
  ['omit n,at,t,days.0 a.toml', 'days = [2024-05-03]\n'],
  ['join b.toml .n pick at,until a.toml', 'at = 2024-05-01\nuntil = 2025-01-01\n'],
  ['.job merged.yaml', 'on: yes\nmode: 0644\n'],
])('pxi %s', (command, expected) => {
  const { stdout, stderr } = pxi([...command.split(' '), '--to', command.slice(-4)], { files })
  expect({ stdout, stderr }).toEqual({ stdout: expected, stderr: '' })
})
