/** The tuned path's only door. `docs/speed.md` follows a block through it. */
import type { StartTunedPath } from '../run/tuned-path.ts'
import { TunedInputs } from './intake.ts'

export { dedicateProcess } from './threads/head-start.ts'

export const startTunedPath: StartTunedPath = (run, sizes) => new TunedInputs(run, sizes)
