/** All that the explorer does differently on Windows, which has no /dev/tty, process groups, job control or /bin/sh. */

export interface Platform {
  /** The terminal itself, for when stdin or stdout is something else. */
  readonly keyboard: string
  readonly screen: string
  /** Whether Ctrl+Z can stop a job until `fg`. */
  readonly hasJobControl: boolean
  /** Signals a child that was started `detached`, and all that it has started. Throws if they have all ended. */
  signalTree(pid: number, signal: NodeJS.Signals): void
  /**
   * A command that reads process ids, one on each line. When its input ends, it kills the tree of the last, and
   * removes `folder`.
   */
  guardian(folder: string): [program: string, args: string[]]
}

export interface SystemCalls {
  kill(pid: number, signal: NodeJS.Signals): void
  run(program: string, args: string[]): void
}

const SYSTEM: SystemCalls = {
  kill: (pid, signal) => process.kill(pid, signal),
  run: (program, args) =>
    process
      .getBuiltinModule('node:child_process')
      .spawnSync(program, args, { stdio: 'ignore', windowsHide: true }),
}

const SHELL_GUARDIAN =
  'while read -r group; do last=$group; done; [ -z "$last" ] || kill -9 "-$last"; rm -rf "$1"'
const NODE_GUARDIAN = `
  const last = fs.readFileSync(0, 'utf8').split('\\n').at(-2)
  if (last) child_process.spawnSync('taskkill', ['/pid', last, '/t', '/f'], { windowsHide: true })
  fs.rmSync(process.argv[1], { recursive: true, force: true, maxRetries: 5 })`

export function platformOf(name: NodeJS.Platform = process.platform, system = SYSTEM): Platform {
  if (name !== 'win32')
    return {
      keyboard: '/dev/tty',
      screen: '/dev/tty',
      hasJobControl: true,
      signalTree: (pid, signal) => system.kill(-pid, signal),
      guardian: (folder) => ['/bin/sh', ['-c', SHELL_GUARDIAN, 'pxi', folder]],
    }
  return {
    keyboard: '\\\\.\\CONIN$',
    screen: '\\\\.\\CONOUT$',
    hasJobControl: false,
    signalTree(pid, signal) {
      if (signal === 'SIGKILL') system.run('taskkill', ['/pid', String(pid), '/t', '/f'])
    },
    guardian: (folder) => [process.execPath, ['-e', NODE_GUARDIAN, folder]],
  }
}
