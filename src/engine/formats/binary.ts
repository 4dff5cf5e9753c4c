/** The built-in formats that are not text. */
import type { ReaderDefinition, WriterDefinition } from '../model/format.ts'

export const BINARY_READERS: readonly ReaderDefinition[] = []

export const BINARY_WRITERS: readonly WriterDefinition[] = []
