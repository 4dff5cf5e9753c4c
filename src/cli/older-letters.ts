/** The letters of pf and klp. Each holds only where it cannot be taken for one of pxi's own. */
import { findExtension, type Registry } from '../engine/model/registry.ts'
import { commandFlags, extensionFlags, type Flag, type SidedDefinition } from './flags.ts'

/** klp's letters, and the options they may stand for. `value` tells them from pxi's `-d`, `-s` and `-h`. */
const KLP_LETTERS: Readonly<Record<string, { names: readonly string[]; value?: RegExp }>> = {
  b: { names: ['noBulk'] },
  d: { names: ['delimiter'], value: /^(?:.|\\t)$/su },
  f: { names: ['fixedLength'] },
  h: { names: ['header'], value: /^\[/ },
  k: { names: ['keep'] },
  l: { names: ['allowListValues'] },
  m: { names: ['missingAsNull', 'nullAs'] },
  q: { names: ['quote'] },
  s: { names: ['spaces'], value: /^\d+$/ },
  w: { names: ['trimWhitespaces'] },
}

/** In klp, an option belongs to the format named before it. */
export function klpLetter(
  letter: string,
  value: string | undefined,
  format: SidedDefinition,
): Flag | undefined {
  const meaning = KLP_LETTERS[letter]
  if (!meaning || meaning.value?.test(value ?? '') === false) return undefined
  const option = format.definition.options?.find(({ name }) => meaning.names.includes(name))
  return option && extensionFlags([format]).get(option.sided ? format.side + option.name : option.name)
}

/** pf's `-l LEXER` and `-m MARSHALLER`, where the value is the name of one. */
export function pfLetter(letter: string, value: string | undefined, registry: Registry): Flag | undefined {
  if (value === undefined) return undefined
  if (letter === 'l' && findExtension(registry.chunkers, value)) return commandFlags().get('by')
  if (letter === 'm' && findExtension(registry.writers, value)) return commandFlags().get('to')
  return undefined
}
