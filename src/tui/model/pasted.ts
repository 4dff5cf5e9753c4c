import type { Pipeline } from '../../engine/model/pipeline.ts'

/** Pasted text that is a command. `isWhole` says that it began with `pxi`. */
export type Pasted = { readonly pipeline: Pipeline; readonly isWhole: boolean } | { readonly mistake: string }
