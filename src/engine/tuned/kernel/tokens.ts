/**
 * Lists the parts of one array or object that a scan has validated, so that JavaScript can build it without the
 * cost of calling `JSON.parse`. Each value is a token, and an array or object comes before the values inside it:
 *
 *     [{"n":5},"a"]      ARRAY of 2    OBJECT of 1, with the keys "n"    5    "a"
 *
 * An object's keys are named by one address. They form a tree apart from the scanner's, in which each key is owned
 * by the one before it, so the last stands for them all.
 */
import {
  ARRAY,
  CELL_KIND,
  ESCAPED,
  FRAGILE,
  KEY_SIZE,
  OBJECT,
  SCRATCH_AREA,
  STRING,
  TOKEN_SIZE,
  TYPE,
} from '../abi'
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  EQUALS,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
  afterLineEnd,
  byteAt,
} from './characters'
import {
  FLAGS,
  PREDICTED_KEY,
  PREDICTED_LENGTH,
  keyIn,
  predict,
  predictorOf,
  rootKey,
  usedKeys,
} from './keys'
import { scanBareValue } from './lines'
import { scanScalar, scanString, skipSpace } from './scalars'
import { arena, endOf, fillCell, kindOf } from './state'
import { typeCell } from './typing'

/** Objects whose keys are data would otherwise fill the table, which the scanner needs too. */
const MOST_KEYS_USED: usize = 8192

let token: usize = 0

/** Gives the end of the tokens, which begin at `SCRATCH_AREA`, or 0 if a key is unusual. */
export function listTokens(at: usize): usize {
  token = arena + SCRATCH_AREA
  return listValue(at) ? token : 0
}

/** The same for a line of key=value pairs, as an object. */
export function listPairs(at: usize, typing: u32): usize {
  token = arena + SCRATCH_AREA
  const own = nextToken()
  let count: usize = 0
  let flags: u32 = 0
  let keys = rootKey() + KEY_SIZE
  for (; ; count++) {
    const before = keys
    const predictor = predictorOf(before, at)
    if (predictor) {
      keys = load<usize>(predictor, PREDICTED_KEY)
      at += load<usize>(predictor, PREDICTED_LENGTH)
    } else {
      const start = at
      while (byteAt(at) == SPACE) at++
      if (afterLineEnd(at)) break
      const name = at
      while (byteAt(at) != EQUALS) at++
      keys = keyIn(before, name, at++ - name, usedKeys() < MOST_KEYS_USED)
      if (!keys) return 0
      predict(before, keys, start, at - start, 0)
    }
    const quote = (byteAt(at) == QUOTE) as usize
    const value = quote ? scanString(at + 1) : scanBareValue(at)
    const member = nextToken()
    fillCell(member, at + quote, endOf(value) - quote, kindOf(value))
    flags |= load<u32>(keys, FLAGS) | (typing ? typeCell(member, typing) : 0)
    at = endOf(value)
  }
  fillCell(own, count, keys, OBJECT | (flags & FRAGILE))
  return token
}

/** Gives the position after the value. */
// @inline
function listValue(at: usize): usize {
  if (byteAt(at) == OPEN_BRACE) return listObject(at + 1)
  if (byteAt(at) == OPEN_BRACKET) return listArray(at + 1)
  const value = scanScalar(at)
  const quote = ((kindOf(value) & TYPE) == STRING) as usize
  fillCell(nextToken(), at + quote, endOf(value) - quote, kindOf(value))
  return endOf(value)
}

function listArray(at: usize): usize {
  const own = nextToken()
  let count: usize = 0
  let flags: u32 = 0
  for (at = afterSpace(at); byteAt(at) != CLOSE_BRACKET; count++) {
    const item = token
    at = listValue(byteAt(at) == COMMA ? afterSpace(at + 1) : at)
    if (!at) return 0
    flags |= flagsOf(item)
    at = afterSpace(at)
  }
  fillCell(own, count, 0, ARRAY | flags)
  return at + 1
}

function listObject(at: usize): usize {
  const own = nextToken()
  let count: usize = 0
  let flags: u32 = 0
  // The key after the root is that of the object without members.
  let keys = rootKey() + KEY_SIZE
  for (; ; count++) {
    const before = keys
    const predictor = predictorOf(before, at)
    if (predictor) {
      keys = load<usize>(predictor, PREDICTED_KEY)
      at += load<usize>(predictor, PREDICTED_LENGTH)
    } else {
      const start = at
      at = afterSpace(at)
      if (byteAt(at) == CLOSE_BRACE) break
      const name = (byteAt(at) == COMMA ? afterSpace(at + 1) : at) + 1
      const quoted = scanString(name)
      if (kindOf(quoted) & ESCAPED) return 0
      keys = keyIn(before, name, endOf(quoted) - 1 - name, usedKeys() < MOST_KEYS_USED)
      if (!keys) return 0
      at = afterSpace(endOf(quoted)) + 1
      predict(before, keys, start, at - start, 0)
    }
    const member = token
    at = listValue(afterSpace(at))
    if (!at) return 0
    flags |= flagsOf(member) | (load<u32>(keys, FLAGS) & FRAGILE)
  }
  fillCell(own, count, keys, OBJECT | flags)
  return at + 1
}

/** `FRAGILE` for a number that its holder must remember the spelling of. */
// @inline
function flagsOf(value: usize): u32 {
  const kind = load<u32>(value, CELL_KIND)
  return ((kind & TYPE) as i32) < ARRAY ? kind & FRAGILE : 0
}

// @inline
function nextToken(): usize {
  token += TOKEN_SIZE
  return token - TOKEN_SIZE
}

// @inline
function afterSpace(at: usize): usize {
  return byteAt(at) <= SPACE ? skipSpace(at) : at
}
