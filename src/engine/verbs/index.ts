import type { VerbDefinition } from '../model/verb.ts'
import { aggregate } from './aggregate.ts'
import { batch } from './batch.ts'
import { collect } from './collect.ts'
import { count } from './count.ts'
import { countBy } from './count-by.ts'
import { describe } from './describe.ts'
import { explode } from './explode.ts'
import { fillDown } from './fill-down.ts'
import { filter } from './filter.ts'
import { flatMap } from './flat-map.ts'
import { head } from './head.ts'
import { headBy } from './head-by.ts'
import { histogram } from './histogram.ts'
import { id } from './id.ts'
import { join, leftJoin } from './join.ts'
import { map } from './map.ts'
import { omit } from './omit.ts'
import { pick } from './pick.ts'
import { pivot } from './pivot.ts'
import { reduce } from './reduce.ts'
import { rename } from './rename.ts'
import { rolling } from './rolling.ts'
import { running } from './running.ts'
import { sample } from './sample.ts'
import { antiJoin, semiJoin } from './semi-join.ts'
import { sortBy, sortByDesc } from './sort-by.ts'
import { tail } from './tail.ts'
import { uniqBy } from './uniq-by.ts'
import { unpivot } from './unpivot.ts'
import { update } from './update.ts'

/** In the order in which help and menus list them. */
export const VERB_GROUPS: readonly { heading: string; verbs: readonly VerbDefinition[] }[] = [
  { heading: 'Change', verbs: [map, flatMap, pick, omit, update, rename, fillDown, id] },
  { heading: 'Select', verbs: [filter, head, tail, headBy, uniqBy, sample] },
  { heading: 'Order', verbs: [sortBy, sortByDesc] },
  { heading: 'Sum up', verbs: [count, countBy, aggregate, histogram, describe, running, rolling, reduce] },
  { heading: 'Reshape', verbs: [explode, pivot, unpivot, batch, collect] },
  { heading: 'Join', verbs: [join, leftJoin, semiJoin, antiJoin] },
]

export const VERBS: readonly VerbDefinition[] = VERB_GROUPS.flatMap(({ verbs }) => verbs)
