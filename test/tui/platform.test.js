import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import { expect, test, vi } from 'vitest'
import { platformOf } from '../../src/tui/terminal/platform.ts'
import { folderWith } from '../support/command.js'

test('Windows gets its own devices, and taskkill in the place of a process group', () => {
  const system = { kill: vi.fn(), run: vi.fn() }
  const windows = platformOf('win32', system)
  expect(windows).toMatchObject({ keyboard: '\\\\.\\CONIN$', screen: '\\\\.\\CONOUT$', hasJobControl: false })
  windows.signalTree(7, 'SIGSTOP')
  windows.signalTree(7, 'SIGKILL')
  platformOf('darwin', system).signalTree(8, 'SIGSTOP')
  expect(system.run.mock.calls).toEqual([['taskkill', ['/pid', '7', '/t', '/f']]])
  expect(system.kill.mock.calls).toEqual([[-8, 'SIGSTOP']])
})

test("Windows' guardian needs no shell to end the last process and remove the folder", () => {
  const [folder, bin] = [folderWith({ spool: '1' }), folderWith()]
  fs.writeFileSync(`${bin}/taskkill`, `#!/bin/sh\necho "$@" > ${bin}/told\n`, { mode: 0o755 })
  spawnSync(...platformOf('win32').guardian(folder), { input: '11\n\n12\n', env: { PATH: bin } })
  expect(fs.readFileSync(`${bin}/told`, 'utf8')).toBe('/pid 12 /t /f\n')
  expect(fs.existsSync(folder)).toBe(false)
})
