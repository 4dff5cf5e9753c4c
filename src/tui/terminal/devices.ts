/** The terminal's keyboard and screen, though stdin may be the data and stdout a pipe. */
import fs from 'node:fs'
import tty from 'node:tty'
import { UsageError } from '../../engine/system/errors.ts'
import { platformOf } from './platform.ts'
import type { Size } from './screen.ts'

export function openKeyboard(): tty.ReadStream {
  return new tty.ReadStream(tty.isatty(0) ? 0 : openDevice(platformOf().keyboard))
}

export function openScreen(): tty.WriteStream {
  return tty.isatty(1) ? process.stdout : new tty.WriteStream(openDevice(platformOf().screen))
}

/** Node follows the size of stdout alone. Any other stream knows only the size at which it was opened. */
export function sizeOf(screen: tty.WriteStream): Size {
  const measured = screen === process.stdout ? screen : openScreen()
  const size = { columns: measured.columns || 80, rows: measured.rows || 24 }
  if (measured !== screen) measured.destroy()
  return size
}

function openDevice(name: string): number {
  try {
    return fs.openSync(name, 'r+')
  } catch {
    throw new UsageError('the explorer needs a terminal, and this process has none. Leave out --interactive')
  }
}
