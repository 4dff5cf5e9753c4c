import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { pxi } from '../support/command.js'

const YAML = '---\non:\n    at: 2024-05-01\n    mode: 0644\n    n: 1\nok: yes\n'
const TOML = 'at = 2024-05-01\n\n[on]\ndep = { v = "1" }\nv.a.b = true\nv.c = 2\nmode = 0o644\nn = 1\n'
const CSV = 'sep=;\r\nprice;n\r\n1,50;1\r\n'

test.each([
  ['a.yaml', '.on.n = 2', YAML],
  ['a.yaml', 'x => ({...x, on: {...x.on, n: 2}})', YAML],
  ['a.toml', '.on.n = 2', TOML],
  ['a.toml', '({on: {n, ...on}, ...rest}) => ({...rest, on: {...on, n: 2}})', TOML],
  ['a.csv', '.n = 2', CSV],
])('in %s, %s changes nothing else', (name, edit, text) => {
  const { folder, stderr } = pxi([edit, name, '--in-place'], { files: { [name]: text } })
  expect(stderr).toBe('')
  expect(fs.readFileSync(path.join(folder, name), 'utf8')).toBe(text.replace(/(n: |n = |;)1/, '$12'))
})
