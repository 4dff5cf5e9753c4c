import { Literals } from '../documents/literals.ts'

/** Dates, and numbers such as `0xff` and `1_000`. */
export const TOML_LITERALS = new Literals()

/** Tables that were read from `{...}`. They are written that way again, and so keep their place among the keys. */
export const INLINE_TABLES = new WeakSet<object>()
