/** What the user has folded and unfolded in a tree. A node's id is its parent's id, then its own step. */
import type { Step } from '../../engine/model/path.ts'

export interface Fold {
  readonly open: boolean
  /** What holds for the nodes below that have no fold of their own. */
  readonly openBelow?: boolean
}

export type Folds = ReadonlyMap<string, Fold>

export const NO_FOLDS: Folds = new Map()

/** The parent of all records. */
export const ROOT_ID = ''

export function idBelow(parentId: string, step: Step): string {
  return `${parentId}${JSON.stringify(step)}/`
}

export function withFold(folds: Folds, id: string, open: boolean): Folds {
  return new Map(folds).set(id, { ...folds.get(id), open })
}

export function withFoldBelow(folds: Folds, id: string, open: boolean): Folds {
  return new Map([...folds].filter(([other]) => !other.startsWith(id))).set(id, { open, openBelow: open })
}

export const ALL_OPEN = withFoldBelow(NO_FOLDS, ROOT_ID, true)
export const ALL_CLOSED = withFoldBelow(NO_FOLDS, ROOT_ID, false)
