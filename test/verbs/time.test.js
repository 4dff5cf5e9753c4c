import fc from 'fast-check'
import { DateTime } from 'luxon'
import { describe, expect, test } from 'vitest'
import { valueHelpers } from '../../src/engine/values/quantities/helpers.ts'
import { clockOf } from '../../src/engine/values/time/instant.ts'
import { quickInstant } from '../../src/engine/values/time/quick-text.ts'
import { instantOfText } from '../../src/engine/values/time/text.ts'
import '../support/seed.js'

const HOUR = 3_600_000
const NOW = Date.UTC(2025, 0, 15, 12)
const helper = (name, tz = 'UTC') => valueHelpers({ tz, startedAt: NOW }, name)

/** Each with an instant at which its clocks changed: by half an hour, at midnight, backwards, by a whole day. */
const CHANGES = [
  ['UTC', '2024-01-01T00:00Z'],
  ['Europe/Berlin', '2024-03-31T01:00Z'],
  ['Europe/Berlin', '2024-10-27T01:00Z'],
  ['America/New_York', '2024-11-03T06:00Z'],
  ['America/St_Johns', '2024-03-10T05:30Z'],
  ['America/Sao_Paulo', '2018-11-04T03:00Z'],
  ['America/Sao_Paulo', '2019-02-17T02:00Z'],
  ['America/Havana', '2024-11-03T05:00Z'],
  ['Australia/Lord_Howe', '2024-10-05T15:30Z'],
  ['Australia/Lord_Howe', '2024-04-06T15:00Z'],
  ['Asia/Kathmandu', '1985-12-31T18:30Z'],
  ['Pacific/Apia', '2011-12-30T10:00Z'],
]
const moments = fc
  .tuple(
    fc.constantFrom(...CHANGES),
    fc.constantFrom(2 * HOUR, 30 * HOUR, 100_000 * HOUR),
    fc.noBias(fc.integer({ min: -1e9, max: 1e9 })),
  )
  .map(([[zone, change], reach, share]) =>
    DateTime.fromMillis(Date.parse(change) + Math.round((reach * share) / 1e9), { zone, locale: 'en-US' }),
  )
const holds = (...property) => fc.assert(fc.property(...property), { numRuns: 400 })
const earliest = (time) => Math.min(...time.getPossibleOffsets().map(Number))

describe('against luxon', () => {
  test('date reads what has an offset', () => {
    holds(moments, (time) => {
      const date = helper('date', 'Asia/Tokyo')
      expect(+date(time.toISO())).toBe(+time)
      expect(+date(time.toISO({ format: 'basic' }))).toBe(+time)
      expect(+date(`${time.toISOWeekDate()}T${time.toISOTime()}`)).toBe(+time)
      const whole = +time - time.millisecond
      for (const text of [time.toRFC2822(), time.toHTTP(), time.toFormat('dd/MMM/yyyy:HH:mm:ss ZZZ')])
        expect(+date(text)).toBe(whole)
    })
  })

  test('a wall time that occurs twice is the earlier, and a skipped one moves forward', () => {
    holds(moments, fc.constantFrom(-1, 0, 1), (time, hours) => {
      const wall = time.setZone('UTC', { keepLocalTime: true }).plus({ hours })
      const expected = earliest(DateTime.fromObject(wall.toObject(), { zone: time.zone }))
      const date = helper('date', time.zoneName)
      expect(+date(wall.toFormat('yyyy-MM-dd HH:mm:ss,SSS'))).toBe(expected)
      expect(+date(wall.toFormat('MMMM d, yyyy h:mm:ss.SSS a'))).toBe(expected)
      expect(+date(wall.toFormat('d.M.yyyy HHmmss SSS'), '%d.%m.%Y %H%M%S %f')).toBe(expected)
    })
  })

  test('strftime', () => {
    holds(moments, (time) => {
      const ours = '%Y %y %m %-m %d %j %a %A %b %B %H %I %p %M %S %L %z %:z %u %G %V %q'
      const theirs = 'yyyy yy MM M dd ooo ccc cccc MMM MMMM HH hh a mm ss SSS ZZZ ZZ c kkkk WW q'
      expect(helper('strftime', time.zoneName)(time.toJSDate(), ours)).toBe(time.toFormat(theirs))
    })
  })

  test('bucket', () => {
    const units = { '1d': 'day', '1w': 'week', '1mo': 'month', '3mo': 'quarter', '1y': 'year' }
    holds(moments, (time) => {
      const bucket = helper('bucket', time.zoneName)
      for (const [step, unit] of Object.entries(units))
        expect(+bucket(time.toISO(), step)).toBe(earliest(time.startOf(unit)))
      expect(+bucket(time.toISO(), '1m')).toBe(+time.startOf('minute'))
      if (time.zoneName !== 'Australia/Lord_Howe')
        expect(+bucket(time.toISO(), '1h')).toBe(+time.startOf('hour'))
    })
  })
})

test('a period starts no later than its times, and its start is in it', () => {
  holds(moments, fc.constantFrom('20m', '1h', '2h', '6h', '1d', '2w'), (time, step) => {
    const bucket = helper('bucket', time.zoneName)
    const start = bucket(time.toJSDate(), step)
    expect(+start).toBeLessThanOrEqual(+time)
    expect(bucket(start, step)).toEqual(start)
  })
})

test('date undoes strftime, whichever directives name the day', () => {
  const days = ['%F', '%C%y %j', '%G-W%V-%u', '%Y %U %a', '%Y %W %w', '%A %e %B %Y']
  holds(moments, fc.constantFrom(...days), (time, day) => {
    const format = `${day} %r.%N %z`
    const text = helper('strftime', time.zoneName)(time.toJSDate(), format)
    expect(+helper('date')(text, format)).toBe(+time)
  })
})

test('strftime gives the same with and without a recent result', () => {
  holds(moments, fc.constantFrom('%F', '%H %z', '%R', '%s'), fc.nat(2 * HOUR), (time, format, later) => {
    const used = helper('strftime', time.zoneName)
    used(time.toJSDate(), format)
    const next = new Date(+time + later)
    expect(used(next, format)).toBe(helper('strftime', time.zoneName)(next, format))
  })
})

test('the quick route agrees with the general one, on damaged text too', () => {
  const formats = [
    "yyyy-MM-dd'T'HH:mm:ss.SSSZZ",
    'yyyy-MM-dd HH:mm:ss',
    'yyyy-MM-dd',
    'dd/MMM/yyyy:HH:mm:ss ZZZ',
  ]
  const damage = fc.tuple(fc.nat(30), fc.nat(2), fc.constantFrom('', ...'0123469:-+.,TZ /x'))
  holds(
    moments,
    fc.constantFrom(...formats),
    fc.array(damage, { minLength: 10 }),
    (time, format, damages) => {
      const clock = clockOf({ tz: time.zoneName })
      const sound = time.toFormat(format)
      expect(quickInstant(sound, clock.zone)).toBe(instantOfText(sound, clock))
      for (const [at, cut, put] of damages) {
        const text = sound.slice(0, at) + put + sound.slice(at + cut)
        expect([NaN, instantOfText(text, clock)], text).toContainEqual(quickInstant(text, clock.zone))
      }
    },
  )
})

test.each([
  ['2024/03/05 10:20:30', '2024-03-05T10:20:30Z'],
  ['2024-03', '2024-03-01T00:00Z'],
  ['2024-065', '2024-03-05T00:00Z'],
  ['2024-03-05T24:00:00Z', '2024-03-06T00:00Z'],
  ['2024-03-05 10:20:30.5 +0100 CET', '2024-03-05T09:20:30.500Z'],
  ['2024-03-05T10:20+01:00[Europe/Paris]', '2024-03-05T09:20Z'],
  ['2024-03-05 10:20:30+01', '2024-03-05T09:20:30Z'],
  ['[05/Mar/2024:10:20:30 -0700]', '2024-03-05T17:20:30Z'],
  ['Tue Mar  5 10:20:30 2024', '2024-03-05T10:20:30Z'],
  ['Tue Mar 5 10:20:30 PST 2024', '2024-03-05T18:20:30Z'],
  ['Tue Mar 5 10:20:30 2024 +0100', '2024-03-05T09:20:30Z'],
  ['Tue Mar 05 2024 10:20:30 GMT+0100 (Central European Standard Time)', '2024-03-05T09:20:30Z'],
  ['Tue, 5 Mar 2024 10:20 CST', '2024-03-05T16:20Z'],
  ['March 5th, 2024 at 12:05 am', '2024-03-05T00:05Z'],
  ['05-MAR-2024', '2024-03-05T00:00Z'],
  ['Mar 2024', '2024-03-01T00:00Z'],
  ['Jan 16 11:00:00', '2025-01-16T11:00Z'],
  ['Jan 16 13:00:00', '2024-01-16T13:00Z'],
  ['Feb 29 01:02:03.400', '2024-02-29T01:02:03.400Z'],
  [1700000000.123, '2023-11-14T22:13:20.123Z'],
  ['1700000000.1239', '2023-11-14T22:13:20.123Z'],
  [1700000000123999999n, '2023-11-14T22:13:20.123Z'],
  [-1.0005, '1969-12-31T23:59:58.999Z'],
])('date reads %s', (value, expected) => {
  expect(helper('date')(value)).toEqual(new Date(expected))
})

test.each([
  ['03/02/2024', 'date(v, "%d/%m/%Y") or date(v, "%m/%d/%Y")'],
  ['3/25/24 2:05 PM', 'write date(v, "%m/%d/%y %I:%M %p")'],
  ['2024', '"%Y"'],
  ['20240305', '"%Y%m%d"'],
  ['20240305102030', '"%Y%m%d%H%M%S"'],
  ['2024-03-05 10:20 IST', 'format'],
  ['2024-03-05 10:20 CST', 'format'],
  ['5 Mar 24', 'format'],
  ['2023-02-29', 'no such time'],
  ['2023-366', 'no such time'],
  ['2024-03-05 25:00', 'no such time'],
  ['2024-03-05 13:00 pm', 'no such time'],
  [1e30, 'no such time'],
  [true, 'it takes text'],
  [new Date(NaN), 'invalid Date'],
])('date refuses %s', (value, message) => {
  expect(() => helper('date')(value)).toThrow(message)
})

test('formats and steps that cannot be meant are refused', () => {
  expect(() => helper('strftime')(0, 'YYYY-MM-DD')).toThrow('%Y-%m-%d')
  expect(() => helper('strftime')(0, '%Q')).toThrow('no directive')
  expect(() => helper('date')('03/02/24', '%d/%m/%Y')).toThrow('does not fit')
  for (const step of [0, -5, '1M', '0s', undefined])
    expect(() => helper('bucket')(1, step)).toThrow('needs a step')
  expect(() => helper('date', 'Berlin')).toThrow('Write Europe/Berlin')
})

test('ago counts from the start of the run, and months by the calendar', () => {
  expect(+helper('ago')('1h30m')).toBe(NOW - 1.5 * HOUR)
  expect(valueHelpers({ startedAt: Date.UTC(2024, 2, 31) }, 'ago')('1mo')).toEqual(new Date('2024-02-29'))
})
