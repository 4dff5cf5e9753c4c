/** Where blocks of input and their output lie in the shared memory. */
import { isUtf8 } from 'node:buffer'
import { LARGEST_BLOCK, PADDING } from './abi.ts'

/** A slot's address is where its input is read to. */
export function outputOf(slot: number): number {
  return slot + LARGEST_BLOCK + PADDING
}

/**
 * Marks a block's end for the kernel, and tells whether it is valid UTF-8 from `start`, a record's first byte.
 * Every record ends in an ASCII character, so the character that the block may cut is no concern.
 */
export function prepareBlock(bytes: Buffer, start: number, end: number): boolean {
  bytes[end] = 0
  while (end > start && bytes[end - 1] > 0x7f) end--
  return isUtf8(bytes.subarray(start, end))
}
