import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { ACCESS_FIELDS, accessParser } from '../../src/engine/formats/access/parser.ts'
import { detectReader } from '../../src/engine/formats/detect/detect.ts'
import { BadLine } from '../../src/engine/formats/lines/line-records.ts'
import { escapeMarkdown } from '../../src/engine/formats/markdown/cell-text.ts'
import { read, soupOf, textOf } from './harness.js'

/** Each table is followed by its rows, with a bar between cells. */
const TABLES = {
  'ps, with cells that push the next ones aside': `
USER         PID %CPU %MEM    VSZ   RSS TTY      STAT START   TIME COMMAND
root        1234  0.0  0.1 11234568 123456 ?     Sl   06:00   0:02 node a  b
www-data 4194303 99.9 12.5 1190000000 1234567 pts/10 Ssl+ Dec24 1234:56 java -jar x
--
USER|PID|%CPU|%MEM|VSZ|RSS|TTY|STAT|START|TIME|COMMAND
root|1234|0.0|0.1|11234568|123456|?|Sl|06:00|0:02|node a  b
www-data|4194303|99.9|12.5|1190000000|1234567|pts/10|Ssl+|Dec24|1234:56|java -jar x`,
  'df, with spaces in names': `
Filesystem      Inodes IUsed   IFree IUse% Mounted on
map auto_home        0     0       0     - /mnt/my disk
--
Filesystem|Inodes|IUsed|IFree|IUse%|Mounted on
map auto_home|0|0|0|-|/mnt/my disk`,
  'docker images': `
REPOSITORY   TAG       IMAGE ID       CREATED       SIZE
web          <none>    3f2a9c1d7b6e   2 hours ago   187MB
--
REPOSITORY|TAG|IMAGE ID|CREATED|SIZE
web|<none>|3f2a9c1d7b6e|2 hours ago|187MB`,
  'docker ps, with a column that is always empty': `
CONTAINER ID   COMMAND                  PORTS     NAMES
3f2a9c1d7b6e   "sh -c 'sleep 1  && …"             front
--
CONTAINER ID|COMMAND|PORTS|NAMES
3f2a9c1d7b6e|"sh -c 'sleep 1  && …"||front`,
  'kubectl, with cells shorter than the first word of their name': `
LAST SEEN   NOMINATED NODE   CREATED AT            MESSAGE
5m          <none>           2024-05-01 10:00:00   Pulled image
--
LAST SEEN|NOMINATED NODE|CREATED AT|MESSAGE
5m|<none>|2024-05-01 10:00:00|Pulled image`,
  'netstat, under its title': `
Active Internet connections (only servers)
Proto Recv-Q Send-Q Local Address           Foreign Address         State       PID/Program name
tcp        0      0 0.0.0.0:22              0.0.0.0:*               LISTEN      812/sshd: /usr/sbin
udp6       0      0 :::546                  :::*                                -
--
Proto|Recv-Q|Send-Q|Local Address|Foreign Address|State|PID/Program name
tcp|0|0|0.0.0.0:22|0.0.0.0:*|LISTEN|812/sshd: /usr/sbin
udp6|0|0|:::546|:::*||-`,
  lsof: `
COMMAND  PID USER   FD      TYPE DEVICE SIZE/OFF NODE NAME
init       1 root  cwd       DIR  254,0     4096    2 /
kthreadd   2 root  txt   unknown                      /proc/2/exe (deleted)
--
COMMAND|PID|USER|FD|TYPE|DEVICE|SIZE/OFF|NODE|NAME
init|1|root|cwd|DIR|254,0|4096|2|/
kthreadd|2|root|txt|unknown||||/proc/2/exe (deleted)`,
  'docker history': `
IMAGE     CREATED BY          SIZE
3f2a9c1   /bin/sh -c make     0B
--
IMAGE|CREATED BY|SIZE
3f2a9c1|/bin/sh -c make|0B`,
  'docker stats': `
NAME      MEM USAGE / LIMIT   NET I/O     BLOCK I/O
web       0B / 0B             648B / 0B   1.2kB / 0B
--
NAME|MEM USAGE / LIMIT|NET I/O|BLOCK I/O
web|0B / 0B|648B / 0B|1.2kB / 0B`,
  'df on macOS, whose cells share no edge with their names': `
Filesystem       Size   Used  Avail Capacity iused      ifree %iused  Mounted on
/dev/disk3s1s1  460Gi   14Gi  200Gi     7%  355384 2097152000    0%   /
--
Filesystem|Size|Used|Avail|Capacity|iused|ifree|%iused|Mounted on
/dev/disk3s1s1|460Gi|14Gi|200Gi|7%|355384|2097152000|0%|/`,
  'w, which is off by one': `
USER     FROM             IDLE   PCPU WHAT
ben                       2days  0.01s -bash -x
--
USER|FROM|IDLE|PCPU|WHAT
ben||2days|0.01s|-bash -x`,
  'ps of BusyBox, with numbers beside their name': `
PID   USER     TIME  COMMAND
    1 root      0:00 /bin/sh -c x
--
PID|USER|TIME|COMMAND
1|root|0:00|/bin/sh -c x`,
  'ps, with a date set to the right': `
  PID                  STARTED COMMAND
    1 Fri Dec 25 05:38:29 2026 init
--
PID|STARTED|COMMAND
1|Fri Dec 25 05:38:29 2026|init`,
  free: `
               total        used      shared
Mem:        24681188      765108       13596
Swap:              0           0
--
|total|used|shared
Mem:|24681188|765108|13596
Swap:|0|0|`,
  'a rule under the header, and units to the right': `
Package name        Size Version
------------ ----------- -------
a b             1.25 GiB 1.0
--
Package name|Size|Version
a b|1.25 GiB|1.0`,
  'a box': `
+----+------+
| id | name |
+----+------+
|  1 | a|b  |
|  2 |      |
+----+------+
--
id|name
1|a|b
2|`,
  'padded cells with tabs between': `
NAME\tUPDATED         \tAPP VERSION
web \t2024-05-01 10:00\t
--
NAME|UPDATED|APP VERSION
web|2024-05-01 10:00|`,
  'wide characters, counted as shown or one each': `
NAME        NOTE   AGE
日本語日本         3d
日本語日本語      x      4d
--
NAME|NOTE|AGE
日本語日本||3d
日本語日本語|x|4d`,
}

describe('aligned tables', () => {
  test.each(Object.entries(TABLES))('%s', (_, example) => {
    const [text, expected] = example.split('\n--\n')
    const { values, warnings } = read('table', text)
    const rows = [Object.keys(values[0]), ...values.map(Object.values)]
    expect([rows.map((cells) => cells.join('|')).join('\n'), warnings]).toEqual([expected, []])
  })

  test('a blank line and a new header start another table', () => {
    const { values } = read(
      'table',
      'NAME    READY\npod/a   1/1\n\nNAME        TYPE\nservice/b   ClusterIP\n',
    )
    expect(values).toEqual([
      { NAME: 'pod/a', READY: '1/1' },
      { NAME: 'service/b', TYPE: 'ClusterIP' },
    ])
  })

  const LISTING =
    'total 8\n-rw-r--r-- 1 ada  120 May  1 10:00 my notes.txt\nlrwxrwxrwx 1 root   4 Dec 24  2023 a\n'
  test('ls -l has no header', () => {
    expect(read('table', LISTING).values[0]).toEqual([
      '-rw-r--r--',
      '1',
      'ada',
      '120',
      'May',
      '1',
      '10:00',
      'my notes.txt',
    ])
    expect(read('table', LISTING, { header: ['mode', 'links', 'rest'] }).values[1].rest).toBe(
      'root   4 Dec 24  2023 a',
    )
  })

  test.each([
    ['root   12  0.5 init\nwww   340  1.0 node\n', '--no-header'],
    ['NAME   KIND   AGE\nweb    pod    3d\nsomethingverylongindeed\n', 'line 3'],
  ])('%j gets a warning', (text, words) => expect(read('table', text).warnings[0].message).toContain(words))

  test('what pxi writes as a table reads back', () => {
    const cell = fc.constantFrom('', '7', '1200.5', 'a', 'two words', 'a much longer cell', '日本', '-')
    const names = fc.shuffledSubarray(['id', 'N', 'first name', 'LAST SEEN', 'description'], { minLength: 1 })
    const records = names.chain((keys) =>
      fc.array(fc.record(Object.fromEntries(keys.map((key) => [key, cell])), { noNullPrototype: true }), {
        minLength: 1,
      }),
    )
    return fc.assert(
      fc.asyncProperty(records, async (values) => {
        fc.pre(values.every((record) => Object.values(record).some(Boolean)))
        expect(read('table', await textOf('table', values)).values).toEqual(values)
      }),
    )
  })
})

describe('Markdown', () => {
  test.each([
    ['https://a.org/__init__.py?a=*b*c', 'https://a.org/__init__.py?a=*b*c'],
    ['*see* (www.a.org/~b~c)', '\\*see\\* (www.a.org/~b~c)'],
    ['https://a.org/<b>', 'https\\://a.org/\\<b>'],
    ['<https://a.org>', '\\<https://a.org>'],
    ['[ https://a.org/_b_/', '[ https\\://a.org/\\_b\\_/'],
    ['https://a.org/a|b\nc', 'https://a.org/a\\|b<br>c'],
  ])('%j is written as %j', (text, written) => expect(escapeMarkdown(text)).toBe(written))

  test('what is written reads back', () => {
    const cell = soupOf([...'a _*`~|\\<>&;#[]()\n1', 'http://a.b/', 'www.', '<br>', '&lt;'], 10).map(
      (bytes) => String(bytes).trim(),
    )
    return fc.assert(
      fc.asyncProperty(fc.array(fc.record({ a: cell, b: cell }), { minLength: 1 }), async (records) => {
        expect(read('markdown', await textOf('markdown', records)).values).toEqual(records)
      }),
    )
  })

  test('text and code around the tables is passed over', () => {
    const text = '# T\na | b\n-|-\n`x\\|y` | **z**\n\n```\n|c|\n|-|\n|no|\n```\n|d|\n|:-:|\n|1|2|\n|3|\n'
    expect(read('markdown', text)).toMatchObject({
      values: [{ a: '`x|y`', b: '**z**' }, { d: '3' }],
      bad: [{ line: 13 }],
    })
  })
})

describe('access logs', () => {
  const LINE = String.raw`::1 - jo ann [31/Dec/2024:23:30:09 -0130] "GET /\xC3\xA9 HTTP/1.1" 200 - "-" "a \"b\"" x=1`

  test('escapes are decoded, and the time is in UTC', () => {
    expect(Object.values(accessParser()(LINE))).toEqual([
      '::1',
      'jo ann',
      '2025-01-01T01:00:09Z',
      'GET',
      '/é',
      'HTTP/1.1',
      200,
      null,
      null,
      'a "b"',
      'x=1',
    ])
  })

  test.each([`example.org:80 192.0.2.1 - - ${LINE.slice(13)}`, LINE.replace('Dec', 'Nov')])(
    '%s is bad',
    (line) => {
      expect(accessParser()(line)).toBeInstanceOf(BadLine)
    },
  )

  test('a parser for some fields agrees with the whole one, on damaged lines too', () => {
    const damage = soupOf([...' "\\-1a[]'], 2)
    fc.assert(
      fc.property(
        fc.subarray([...ACCESS_FIELDS]),
        fc.nat(LINE.length),
        fc.nat(3),
        damage,
        (names, at, removed, inserted) => {
          const line = LINE.slice(0, at) + inserted + LINE.slice(at + removed)
          const whole = accessParser()(line)
          const expected =
            whole instanceof BadLine ? whole : Object.fromEntries(names.map((name) => [name, whole[name]]))
          expect(accessParser(names.map((name) => [name]))(line)).toEqual(expected)
        },
      ),
    )
  })
})

test.each([
  [
    '2024-05-01T10:00:00.1+02:00 h a/b[7]: m',
    { time: '2024-05-01T10:00:00.1+02:00', host: 'h', app: 'a/b', pid: 7, msg: 'm' },
  ],
  [
    '<13>May  1 10:00:00 cron: m',
    { time: 'May  1 10:00:00', host: null, app: 'cron', pid: null, msg: 'm', facility: 1, severity: 5 },
  ],
  [
    'May 01 10:00:00 h last message repeated',
    { time: 'May 01 10:00:00', host: 'h', app: null, pid: null, msg: 'last message repeated' },
  ],
  [
    '1 - - a web.1 ID [x k="1" k="\\]"][y]',
    {
      time: null,
      host: null,
      app: 'a',
      pid: null,
      msg: '',
      procid: 'web.1',
      msgid: 'ID',
      data: { x: { k: ['1', ']'] }, y: {} },
    },
  ],
])('syslog reads %s', (line, record) => expect(read('syslog', line).values).toEqual([record]))

test.each([
  ['json', '{"a":1}\nbroken\n{"a":2}\n'],
  ['json', '[1,\n 2]\n'],
  ['csv', '"a","b"\n"1","2"\n'],
  ['csv', 'a;b\n1,5;2\n'],
  ['tsv', '"a"\t"b"\n1\t2\n'],
  ['xml', '<r>1</r>'],
  ['yaml', 'a: 1, 2\nb: 3, 4\n'],
  ['toml', '[a]\nk = "v"\n'],
  ['ini', '[a]\nk = v\n'],
  ['ini', 'name=mill\nport=80\n'],
  ['env', 'A=1\nB="x y"\n'],
  ['logfmt', 'a=1 b=2\n'],
  ['markdown', 'Text\n\n| a |\n|---|\n| 1 |\n'],
  ['syslog', '<13>May  1 10:00:00 h a: m, n\n'],
  ['access', '::1 - - [01/May/2024:10:00:00 +0000] "GET / HTTP/1.1" 200 1\n'],
  ...['docker images', 'free', 'a box'].map((name) => ['table', TABLES[name].split('\n--\n')[0]]),
  ['string', '2024-05-01 10:00:00,123 INFO it began\n2024-05-01 10:00:01,456 INFO it is over\n'],
  ['string', '[10:00] it began\n[10:01] it is over\n'],
  ['string', 'One day it rained, and so we stayed.\nThe next was fine, so we left.\n'],
])('%s is told from %j', (name, text) => expect(detectReader(text, true).name).toBe(name))
