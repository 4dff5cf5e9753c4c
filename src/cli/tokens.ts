/**
 * Cuts the words of a command into flags with their values, and positional words. Nothing is judged here, since the
 * first passes only learn which user module and formats the command selects.
 *
 * yargs-parser reads the flags afterwards. It cannot do this part: it loses the order of flags and words, which
 * `--input` and klp's options need, and takes `-.ms` for a flag.
 */
import { camelCase } from '../engine/model/options.ts'
import { findExtension } from '../engine/model/registry.ts'
import type { FlagLookup } from './flag-lookup.ts'
import {
  extensionFlags,
  extensionsFor,
  type Flag,
  type SidedDefinition,
  type StageKey,
  valueCount,
} from './flags.ts'
import { klpLetter, pfLetter } from './older-letters.ts'
import { WordKinds } from './word-kinds.ts'

export type Token =
  | { readonly kind: 'word'; readonly text: string; readonly mayBeFlag?: boolean }
  /** `values` may be too few. A switch has one only after `=`. */
  | { readonly kind: 'flag'; readonly flag: Flag; readonly typed: string; readonly values: readonly string[] }
  | { readonly kind: 'unknown'; readonly name: string; readonly typed: string; readonly value?: string }

export type KnownFlag = Extract<Token, { kind: 'flag' }>
export type UnknownFlag = Extract<Token, { kind: 'unknown' }>

const INDENT = /^(?:\d+|\s+)$/

/** `-0`, which is a value or an expression wherever one is awaited. */
export const DIGIT_FLAG = /^-0$/

/** `-1`, `-.ms` and `-x.ms` are expressions. */
export function looksLikeFlag(word: string): boolean {
  return /^--?[a-z]|^--$/i.test(word) && !/^-(?:x[.[ ?]|this\b|Math\.)/.test(word)
}

export function readTokens(words: readonly string[], lookup: FlagLookup): Token[] {
  return new TokenReader(words, lookup).readAll()
}

class TokenReader {
  readonly #words: readonly string[]
  readonly #lookup: FlagLookup
  readonly #tokens: Token[] = []
  #at = 0
  /** The extension that the latest stage flag named. */
  #named: SidedDefinition | undefined

  constructor(words: readonly string[], lookup: FlagLookup) {
    this.#words = words
    this.#lookup = lookup
  }

  readAll(): Token[] {
    let flagsEnded = false
    while (this.#at < this.#words.length) {
      const text = this.#words[this.#at++]
      if (flagsEnded) this.#tokens.push({ kind: 'word', text })
      else if (!looksLikeFlag(text))
        this.#tokens.push({
          kind: 'word',
          text,
          mayBeFlag: DIGIT_FLAG.test(text) && this.#lookup.known(text.slice(1)) !== undefined,
        })
      else if (text === '--') flagsEnded = true
      else if (text.startsWith('--')) this.#readLong(text.slice(2))
      else if (this.#lacksSecondDash(text))
        this.#tokens.push({ kind: 'unknown', name: text.slice(1), typed: text })
      else this.#readLetters(text.slice(1))
    }
    return this.#tokens
  }

  /** As a bundle, `-output x` would write a file named `utput`. */
  #lacksSecondDash(text: string): boolean {
    const lookup = this.#lookup
    return (
      /^-[a-z][a-z-]{2,}$/.test(text) && !lookup.pluginSelected && lookup.known(text.slice(1)) !== undefined
    )
  }

  #readLong(text: string): void {
    const equals = text.indexOf('=')
    const name = equals < 0 ? text : text.slice(0, equals)
    const attached = equals < 0 ? undefined : text.slice(equals + 1)
    const flag = this.#ofNamedPlugin(name) ?? this.#lookup.find(name)
    if (flag) this.#addFlag(flag, `--${name}`, attached)
    else this.#addUnknown(name, `--${name}`, attached)
  }

  /** A bundle such as `-WI`, `-WD;`, `-S2` or `-d=csv`. The first letter that takes a value takes the rest. */
  #readLetters(letters: string): void {
    const letter = letters[0]
    const rest = letters.slice(1)
    const attached = rest === '' ? undefined : rest.replace(/^=/, '')
    const typed = `-${letter}`
    const flag = this.#findLetter(letter, attached ?? this.#words[this.#at])
    const moreLetters = /^[a-z]/i.test(rest) || (rest.startsWith('0') && flag?.option.kind === 'switch')

    if (flag && letter === 'S' && this.#readIndent(rest)) return
    if (flag && valueCount(flag.option) > 0) return this.#addFlag(flag, typed, attached)
    if (flag) this.#addFlag(flag, typed, moreLetters ? undefined : attached)
    else if (moreLetters) this.#tokens.push({ kind: 'unknown', name: letter, typed })
    else this.#addUnknown(letter, typed, attached)
    if (moreLetters) this.#readLetters(rest)
  }

  #findLetter(letter: string, value: string | undefined): Flag | undefined {
    const lookup = this.#lookup
    const special =
      this.#ofNamedPlugin(letter) ??
      pfLetter(letter, value, lookup.registry) ??
      (this.#named && !lookup.pluginSelected ? klpLetter(letter, value, this.#named) : undefined)
    if (special) return special
    const flag = lookup.find(letter)
    if (letter === 'M') {
      // For the writer it is an older name of -A. Until the reader is known, the next word may be its file.
      const isSwitch = lookup.isDelimited('d') || lookup.selected.length === 0
      return isSwitch ? flag && sidedLetter('missingAsNull', lookup) : lookup.find('A')
    }
    return flag && letter === 'S' ? sidedLetter('skipHeader', lookup) : flag
  }

  /** `-S` skips the header of delimited text, and with digits or white space after it also indents JSON. */
  #readIndent(rest: string): boolean {
    const indent = rest === '' ? this.#words[this.#at] : rest.replace(/^=/, '')
    const explicit = rest.startsWith('=') && indent !== 'true' && indent !== 'false'
    if (indent === undefined || !(explicit || INDENT.test(indent))) return false
    if (rest === '') this.#at++
    const lookup = this.#lookup
    this.#addFlag(lookup.known('spaces')!, '-S', indent)
    if (indent !== '0' && (lookup.isDelimited('d') || lookup.isDelimited('s')))
      this.#addFlag(this.#findLetter('S', undefined)!, '-S', undefined)
    return true
  }

  /** A klp plugin's own spellings win over pxi's, directly after the flag that names it. */
  #ofNamedPlugin(spelling: string): Flag | undefined {
    return this.#named?.definition.fromPlugin
      ? extensionFlags([this.#named]).get(camelCase(spelling))
      : undefined
  }

  #addFlag(flag: Flag, typed: string, attached: string | undefined): void {
    const values = attached === undefined ? [] : [attached]
    const wanted = valueCount(flag.option)
    // The text of `--arg NAME TEXT` is often a script's variable, so it may hold anything.
    while (
      values.length < wanted &&
      this.#at < this.#words.length &&
      (values.length > 0 || !this.#flagFollows())
    )
      values.push(this.#words[this.#at++])
    this.#tokens.push({ kind: 'flag', flag, typed, values })

    if (flag.role !== 'stage') return
    const definition = findExtension(extensionsFor(flag.key as StageKey, this.#lookup.registry), values[0])
    this.#named = definition && { definition, side: flag.key === 'from' ? 'd' : flag.key === 'to' ? 's' : '' }
  }

  #flagFollows(): boolean {
    const name = /^(?:--([^=]+)(?:=|$)|-([a-z])$)/i.exec(this.#words[this.#at])
    return name !== null && this.#lookup.known(name[1] ?? name[2]) !== undefined
  }

  #addUnknown(name: string, typed: string, attached: string | undefined): void {
    const value = attached ?? (this.#isPluginValue(name) ? this.#words[this.#at++] : undefined)
    this.#tokens.push({ kind: 'unknown', name, typed, value })
  }

  /** Nobody has declared whether a plugin's flag takes a value, so it takes the next word, as in pxi 0.37. */
  #isPluginValue(name: string): boolean {
    const word = this.#words[this.#at]
    if (word === undefined || looksLikeFlag(word)) return false
    const { registry } = this.#lookup
    if (findExtension(registry.verbs, word)?.fromPlugin) return false
    // But one that is a switch to pxi is unlikely to want a stage or a file.
    const known = this.#lookup.known(name)
    if (!known || valueCount(known.option) > 0) return true
    return (
      !/=>|^\.[\w$[]/.test(word) &&
      new WordKinds(registry).of(word, this.#words.slice(this.#at + 1)) === 'expression'
    )
  }
}

/** The letter form of a sided option, for a letter that another option has too. */
function sidedLetter(name: string, lookup: FlagLookup): Flag {
  const flag = lookup.known(name)!
  return { ...flag, key: flag.option.letter! }
}
