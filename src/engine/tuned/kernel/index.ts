/** The kernel, in AssemblyScript. It allocates nothing: abi.ts lays out its memory, and ../kernel.ts calls it. */
import { useArena } from './state'
import { storeVectors } from './vectors'

export { elementBoundary, rowBoundary, valueBoundary } from './boundaries'
export { changeCase, writeText } from './carried'
export { decodeStrings } from './decode'
export { fillDraft } from './draft'
export { copyCells, copyMembers } from './fields'
export { scanItems, scanJson } from './json'
export { itemsOf, listKey, resetKeys, setCell, setNewKeys } from './keys'
export { scanLines, scanPairs } from './lines'
export { clearMemo, recallRows } from './memo'
export { beginMerge, mergeTexts, skipEntry, winningRun } from './merge'
export { readNumbers } from './numbers'
export { copyBytes, copyJson, render } from './render'
export { scanRequests } from './requests'
export { scanRows } from './rows'
export { lacks } from './search'
export { sortEntries } from './sort'
export { writeUnescaped } from './text'
export { listPairs, listTokens } from './tokens'
export { typeCells } from './typing'
export { beginWords, writeWords } from './words'

export function start(arena: usize): void {
  useArena(arena)
  storeVectors()
}
