import type { VerbDefinition } from '../model/verb.ts'
import { aggregate } from './aggregate.ts'
import { batch } from './batch.ts'
import { collect } from './collect.ts'
import { count } from './count.ts'
import { countBy } from './count-by.ts'
import { describe } from './describe.ts'
import { filter } from './filter.ts'
import { flatMap } from './flat-map.ts'
import { head } from './head.ts'
import { id } from './id.ts'
import { join, leftJoin } from './join.ts'
import { map } from './map.ts'
import { omit } from './omit.ts'
import { pick } from './pick.ts'
import { reduce } from './reduce.ts'
import { sortBy, sortByDesc } from './sort-by.ts'
import { tail } from './tail.ts'
import { uniqBy } from './uniq-by.ts'

/** In the order in which help and menus list them. */
export const VERBS: readonly VerbDefinition[] = [
  map,
  flatMap,
  filter,
  pick,
  omit,
  head,
  tail,
  batch,
  collect,
  uniqBy,
  sortBy,
  sortByDesc,
  count,
  countBy,
  aggregate,
  reduce,
  join,
  leftJoin,
  describe,
  id,
]
