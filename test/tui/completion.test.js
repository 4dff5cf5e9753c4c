import { expect, test } from 'vitest'
import { completionOf } from '../../src/tui/state/completing.ts'
import { press, stateWith } from './session.js'

const RECORDS = [
  { name: 'ada', 'first name': 'Ada', req: { method: 'GET', ms: 1 }, items: [{ sku: 'a' }], tags: ['new'] },
  { name: 'ben', req: { method: 'PUT', ms: 2 }, items: [], tags: ['old', 'new'] },
  { name: 'ben', req: null, rare: true, 'id.host': 'h' },
]
const typed = (keys) => press(stateWith(RECORDS), keys)

test.each([
  ['.na', '.name'],
  ['.ra', '.rare'],
  ['.id.h', '.["id.host"]'],
  ['.fir', '.["first name"]'],
  ['.["fir', '.["first name"]'],
  ['x => x.fir', 'x => x["first name"]'],
  ['row => row.req?.me', 'row => row.req?.method'],
  ['function (row) { return row.na', 'function (row) { return row.name'],
  ['this.req.me', 'this.req.method'],
  ['.items[].s', '.items[].sku'],
  ['.items[0].s', '.items[0].sku'],
  ['.items.map(item => item.s', '.items.map(item => item.sku'],
  ['row => row.items.filter(({s', 'row => row.items.filter(({sku'],
  ['({na', '({name'],
  ['({name, req: {me', '({name, req: {method'],
  ['({req}) => req.me', '({req}) => req.method'],
  ['({req: r}) => r.me', '({req: r}) => r.method'],
  ['x => { const {na', 'x => { const {name'],
  ['({name, ms: .req.m', '({name, ms: .req.method'],
  ['{na', '{name: .name'],
  ['.name === ', '.name === "ben"'],
  [".name != 'a", '.name != "ada"'],
  ['.req.ms > ', '.req.ms > 1'],
  ['.tags.includes(', '.tags.includes("new"'],
  ['.name.toU', '.name.toUpperCase()'],
  ['.tags.jo', '.tags.join('],
  ['unfl', 'unflat'],
  ['reduce (n = 0, row) => n + row.na', '(n = 0, row) => n + row.name'],
  ['aggregate {m: medi', '{m: median'],
  ['pick name,req.me', 'name,req.method'],
])('%s completes to %s', (text, completed) => {
  expect(typed(`${text}<Tab>`).draft.stages[0].text).toBe(completed)
})

test('fields come before methods, with all their types', () => {
  const { suggestions } = completionOf(typed('.'))
  expect(suggestions.map(({ label, kind }) => `${label} ${kind}`)).toContain('req object|null')
  expect(completionOf(typed('.items.')).suggestions[0].label).toBe('length')
})

test.each(['"a.', '1.', 'x', '.name', 'head 1', 'other.', 'count', '.req.ms > 0'])(
  '%s opens no list',
  (text) => {
    expect(completionOf(typed(text))).toBeUndefined()
  },
)

test('a cell of digits is a number as a bound, and a string for equality', () => {
  const completed = (keys) => press(stateWith([{ days: '245' }]), `${keys}<Tab>`).draft.stages[0].text
  expect(completed('.days >= ')).toBe('.days >= 245')
  expect(completed('.days < "2')).toBe('.days < "245"')
  expect(completed('.days === ')).toBe('.days === "245"')
  expect(completionOf(press(stateWith([{ days: '245' }]), '.days > 2'))).toBeUndefined()
})

test('the list stays open on a verb that still needs its argument', () => {
  expect(completionOf(typed('head')).suggestions[0]).toMatchObject({ label: 'head', kind: 'verb' })
})
