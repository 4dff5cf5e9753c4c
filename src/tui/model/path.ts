import type { Step } from '../../engine/model/path.ts'

/** From a record to a value inside it. `null` stands for each element. */
export type Path = readonly (Step | null)[]

/** Text that two paths share exactly if they are the same. */
export function pathKey(path: Path): string {
  return JSON.stringify(path)
}
