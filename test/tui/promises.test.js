// What docs/explorer.md promises, on a real pseudo-terminal. The printed command has a file of its own.
import fs from 'node:fs'
import zlib from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { explore, isRunning, jsonLines, script, shell } from './explorer.js'

const soon = (read) => expect.poll(read, { timeout: 30_000 })

describe('size does not matter', () => {
  test('an endless pipe gives its first results, and more on scrolling', async () => {
    const explorer = script(`i=0; while :; do echo $((i += 1)); done | pxi -i --preview 30`)
    await explorer.shows(/input · [\d,]+\+ records/)
    await explorer.does('<Enter><PgDn>', /│ +18 +18 /)
    await explorer.does('<PgDn><PgDn>', /│ +[34]\d +[34]\d /)
  })

  const files = { 'large.jsonl': jsonLines(350_000, (id) => ({ id, text: 'x'.repeat(90) })) }

  test('a rare filter scans on in the background, and the counts follow', async () => {
    const explorer = await explore(['filter', '.id % 170000 === 169999', '.id', 'large.jsonl'], { files })
    await explorer.outputs('169999', '339999')
    await explorer.shows('350,000 → 2', 'output · 2 records', /2 +339999 +xxx/)
    expect(explorer.written).toMatch(/scanning \d+%/)
  })

  test.each(['large.jsonl', 'large.jsonl.gz'])(
    'a count of %s is partial at first, and then true',
    async (name) => {
      const text = files['large.jsonl']
      const explorer = await explore([name], {
        files: { [name]: name.endsWith('.gz') ? zlib.gzipSync(text, { level: 1 }) : text },
      })
      await explorer.shows('input · ')
      explorer.press('count')
      await explorer.outputs('350000')
      expect(explorer.written).toContain('partial')
      expect(explorer.screen).not.toContain('partial')
    },
  )
})

describe('typing never waits', () => {
  test('an endless loop costs one message, and the next edit works', async () => {
    const explorer = await explore(['x => { for (;;); }', 'requests.jsonl'])
    await explorer.shows('An endless loop?')
    await explorer.does('<C-u>.user', '│ "cleo"')
  })

  test('keys are echoed while a pattern runs away, and an edit ends it', async () => {
    const explorer = await explore(['/(a+)+$/.test("a".repeat(60) + "!")', 'requests.jsonl'])
    await explorer.shows('running')
    await explorer.does(' // still', '// still')
    await explorer.does('<C-u>.user', '│ "cleo"')
  })

  test.each([
    ['process.exit(3)', 'exited with status 3'],
    ['x => { for (const all = []; ; ) all.push(new Array(1e6).fill(0.5)) }', 'ran out of memory'],
  ])('%s costs one message', async (stage, message) => {
    const explorer = await explore([stage, 'requests.jsonl'], {
      env: { NODE_OPTIONS: '--max-old-space-size=128' },
    })
    await explorer.does('<C-g>', message)
    await explorer.does('<C-u>.user', '│ "cleo"')
  })

  test('a search that runs away is given up', async () => {
    const explorer = await explore(['a.json'], { files: { 'a.json': `"${'a'.repeat(60)}!"` } })
    await explorer.shows('1 record')
    await explorer.does('<Enter>/(a+)+$<Enter>', 'That pattern takes too long')
  })

  test('a stage that changes its record or keeps state does not change the next preview', async () => {
    const files = {
      'a.jsonl': '{"n":1}\n',
      '.pxi.js': 'let calls = 0; exports.context = { next: () => ++calls }',
    }
    const explorer = await explore(['x => [x.n += 10, next(), seen = typeof seen]', 'a.jsonl'], { files })
    await explorer.outputs('[11,1,"undefined"]')
    explorer.press('<Left>, 5')
    await explorer.outputs('[11,1,"undefined",5]')
    expect(explorer.pane('input')).toContain('n: 1')
  })
})

describe('half-typed code does no harm', () => {
  test('a stage that reaches outside runs only on Ctrl+G, and only once', async () => {
    const explorer = await explore(['head', '2', 'sh`echo ${.user} >> log; echo done`', 'requests.jsonl'])
    await explorer.shows('sh can reach outside', 'Ctrl+G run it', 'into 2 · 2 records')
    expect(fs.existsSync(explorer.file('log'))).toBe(false)
    explorer.press('<C-g>')
    await explorer.outputs('"done"', '"done"')
    await explorer.does('<Enter>vvv', '"done" 100%')
    await explorer.does('i + 1', 'sh can reach outside')
    expect(fs.readFileSync(explorer.file('log'), 'utf8')).toBe('ada\nben\n')
  })

  test.each([
    ['writes a file', 'require("fs").writeFileSync("harm", "")'],
    ['starts a program', 'require("child_process").execSync("touch harm")'],
  ])('a function of the user module that %s is stopped until Ctrl+G', async (_, code) => {
    const files = { '.pxi.js': `exports.context = { harmless: () => (${code}, "ran") }` }
    const explorer = await explore(['harmless()', 'requests.jsonl'], { files })
    await explorer.shows('It tried to write a file or start a program')
    expect(fs.existsSync(explorer.file('harm'))).toBe(false)
    await explorer.does('<C-g>', '"ran"')
    expect(fs.existsSync(explorer.file('harm'))).toBe(true)
  })

  test.each([
    [['-o', 'out.csv', '--save-as', 'kept', '--rejects', 'bad'], '│ a '],
    [['--in-place'], '│ {"a":2}'],
  ])('%j writes nothing while previewing', async (options, shown) => {
    const files = { 'a.jsonl': '{"a":1}\nbad\n' }
    const explorer = await explore(['.a = 2', 'a.jsonl', '--no-history', ...options], { files })
    await explorer.shows(shown, '1 bad record')
    expect(await explorer.leave('<C-p>')).toContain(options[0])
    expect(fs.readdirSync(explorer.folder).sort()).toEqual(['a.jsonl', 'requests.jsonl'])
    expect(fs.readFileSync(explorer.file('a.jsonl'), 'utf8')).toBe(files['a.jsonl'])
  })
})

describe('it follows changes', () => {
  const replace = (file, text) => {
    fs.writeFileSync(`${file}.new`, text)
    fs.renameSync(`${file}.new`, file)
  }

  test('of an input: by append, by rename, and after it was gone', async () => {
    const explorer = await explore(['.', 'a.jsonl'], { files: { 'a.jsonl': '1\n' } })
    await explorer.outputs('1')
    fs.appendFileSync(explorer.file('a.jsonl'), '2\n')
    await explorer.outputs('1', '2')
    replace(explorer.file('a.jsonl'), '3\n')
    await explorer.outputs('3')
    fs.rmSync(explorer.file('a.jsonl'))
    await explorer.shows('cannot read a.jsonl')
    fs.writeFileSync(explorer.file('a.jsonl'), '4\n')
    await explorer.outputs('4')
  })

  test('of a function file and of the user module, for P too', async () => {
    const files = {
      'a.jsonl': '1\n',
      'f.js': 'x => x + 1',
      '.pxi.mjs': 'export const context = { scale: (x) => x * 10 }',
    }
    const explorer = await explore(['fn:f.js', 'scale', 'a.jsonl'], { files })
    await explorer.outputs('20')
    replace(explorer.file('f.js'), 'x => x + 2')
    await explorer.outputs('30')
    replace(explorer.file('.pxi.mjs'), 'export const context = { scale: (x) => x * 100 }')
    await explorer.outputs('300')
    expect(await explorer.leave('<Enter>P')).toBe('300')
  })
})

describe('the terminal is left as found', () => {
  const NUMBERS = Array.from({ length: 60 }, (_, index) => index + 1).join('\n')
  const expectAsFound = ({ emulator, written }) => {
    expect(emulator.buffer.active.type).toBe('normal')
    expect(emulator.modes).toMatchObject({
      mouseTrackingMode: 'none',
      bracketedPasteMode: false,
      wraparoundMode: true,
    })
    expect(written.lastIndexOf('\x1b[?25h')).toBeGreaterThan(written.lastIndexOf('\x1b[?25l'))
    expect(written).not.toMatch(/\x1b\[[23]J/)
  }

  test.each([
    ['q', 0],
    ['SIGTERM', 143],
    ['SIGINT', 130],
    ['SIGHUP', 129],
  ])('after %s, with no process or file left behind', async (ending, status) => {
    const explorer = script(
      `seq 60; before=$(stty -g); { pxi -i 'x => { for (;;); }' requests.jsonl; } 2>/dev/null; echo "status $?"; [ "$before" = "$(stty -g)" ] && echo same`,
    )
    await explorer.shows('running')
    const [pid] = explorer.children()
    const children = explorer.children(pid)
    expect(children).toHaveLength(2)
    if (ending !== 'q') process.kill(pid, ending)
    expect(await explorer.leave(ending === 'q' ? '<Enter>q' : '')).toBe(`${NUMBERS}\nstatus ${status}\nsame`)
    expectAsFound(explorer)
    expect(fs.readdirSync(explorer.temporary)).toEqual([])
    await soon(() => children.filter(isRunning)).toEqual([])
  })

  test('after a crash, whose message can be read', async () => {
    const files = { '.pxi.js': 'process.on("SIGUSR1", () => { throw new Error("on purpose") })' }
    const explorer = await explore(['requests.jsonl'], { files })
    process.kill(explorer.pid, 'SIGUSR1')
    expect(await explorer.leave('')).toBe('pxi: uncaught error: on purpose')
    expectAsFound(explorer)
  })

  test('even SIGKILL leaves no endless loop and no file behind', async () => {
    const explorer = await explore(['x => { for (;;); }', 'requests.jsonl'])
    await explorer.shows('running')
    const children = explorer.children()
    explorer.kill('SIGKILL')
    await soon(() => children.filter(isRunning)).toEqual([])
    await soon(() => fs.readdirSync(explorer.temporary)).toEqual([])
  })

  test('Ctrl+Z gives the shell back, and fg carries on at the new size', async () => {
    const terminal = await shell()
    await terminal.does('cat requests.jsonl | pxi -i .user<Enter>', '│ "cleo"')
    await terminal.does('<C-z>', 'Stopped')
    expect(terminal.emulator.buffer.active.type).toBe('normal')
    terminal.resize(70, 20)
    await terminal.does('fg<Enter>', '│ "cleo"', /^╭.{68}╮$/m)
    await terminal.does('.length', '│ 4 ')
  })

  test('escape sequences in data, names, messages and pastes are shown, not obeyed', async () => {
    const attack = '\x1b]0;owned\x07\x1b[2J\x9b31m'
    const name = `${attack}.jsonl`
    const explorer = await explore([name, '-r'], {
      files: { [name]: `${JSON.stringify({ [attack]: attack })}\n${attack}\n` },
      columns: 200,
    })
    await explorer.shows('\\u001b]0;owned', '1 bad record')
    await explorer.does('.', 'Tab complete')
    await explorer.does('<Tab>', /│ \\u001b\]0;owned\\u0007\\u001b\[2J\\u009b31m +│/)
    await explorer.does('<Enter><Tab>v', /1 +\\u001b/)
    await explorer.does('<Enter>', 'record 1', '\\u001b]0;owned')
    await explorer.does('qv', 'distinct')
    await explorer.does('b', 'line 2')
    await explorer.does(`qi\x1b[200~ + "${attack}"\x1b[201~`, '+ "\\u001b]0;owned')
    await explorer.leave('<C-p>')
    expect(explorer.written).not.toMatch(/\x1b\]0|\x07|\x1b\[2J|\x9b/)
  })

  test('it fills every size exactly, and a key redraws only the rows that change', async () => {
    const explorer = await explore(['.user', 'requests.jsonl'])
    for (const [columns, rows] of [
      [60, 15],
      [200, 50],
      [80, 24],
    ]) {
      explorer.resize(columns, rows)
      await explorer.until(
        ({ lines }) =>
          lines[rows - 1].includes('F1 help') &&
          lines[rows - 4].length === columns &&
          lines[3].includes('"ada"'),
      )
      expect(explorer.lines[0]).toMatch(/requests.*to json/)
      expect(explorer.lines.slice(2, -3).map((line) => line.length)).toEqual(Array(rows - 5).fill(columns))
    }
    await explorer.does('<Enter><Tab>', '.ts  "10:00:01"')
    explorer.written = ''
    await explorer.does('j', '.ts  "10:00:02"')
    expect(explorer.written.match(/\x1b\[\d+;1H/g)).toHaveLength(3)
    explorer.resize(30, 6)
    await explorer.shows('too small')
  })

  test('colours come from the terminal’s palette, and there are none under NO_COLOR', async () => {
    const codesOf = async (env) => {
      const explorer = await explore(['[.user, 7]', 'requests.jsonl'], { env })
      await explorer.shows('"cleo"')
      return new Set(
        [...explorer.written.matchAll(/\x1b\[([\d;]*)m/g)].flatMap((match) =>
          match[1].split(';').map(Number),
        ),
      )
    }
    expect([...(await codesOf({}))].filter((code) => code > 7).sort()).toEqual([32, 35, 36])
    expect([...(await codesOf({ NO_COLOR: '1' }))].filter((code) => code > 7)).toEqual([])
  })
})
