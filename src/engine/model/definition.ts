/** What flags, help, completions, the man page and the explorer's menus know of an extension. */
export interface Definition {
  readonly name: string
  readonly aliases?: readonly string[]
  /** One line. */
  readonly description: string
  /** Further paragraphs, for `--help NAME` and the man page. */
  readonly details?: string
  /** Its arguments as help names them, where their kinds do not say enough: `KEY VALUE`. */
  readonly usage?: string
  readonly examples?: readonly string[]
  readonly options?: readonly OptionDefinition[]
  /** Set on what the user module brought. */
  readonly fromPlugin?: boolean
  /** Added since 1.0, so its name gives way to a file, or to whatever the user module calls the same. */
  readonly yields?: boolean
}

export interface OptionDefinition {
  /** The key in `Options`, in camel case. The flag is the same in kebab case. */
  readonly name: string
  readonly letter?: string
  readonly aliases?: readonly string[]
  /**
   * In `Options`: a switch is a boolean; a count, integer or size is a number; text is a string; a list is an
   * array of strings, given as JSON; pairs are an array of `[name, text]`.
   */
  readonly kind: 'switch' | 'count' | 'integer' | 'size' | 'text' | 'list' | 'pairs'
  readonly description: string
  /** Further paragraphs, for `--help NAME` and the man page. */
  readonly details?: string
  /** The value's name in help, such as FILE. */
  readonly placeholder?: string
  /** The values that it takes. A switch takes them only after `=`, besides true and false. */
  readonly choices?: readonly string[]
  /** The least integer or size that makes sense, if that is not 0. */
  readonly minimum?: number
  /** What holds for this extension when the option is not given. */
  readonly default?: unknown
  /** Has the forms of delimited options: plain, letter, and prefixed with `d` (reader) or `s` (writer). */
  readonly sided?: boolean
  /** Added since 1.0, so a selected plugin may have a flag of this name: it is checked only where pxi uses it. */
  readonly yields?: boolean
}
