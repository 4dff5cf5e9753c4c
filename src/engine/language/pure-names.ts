export const COPYING_LODASH = new Set(
  'assign assignIn clone cloneDeep defaults defaultsDeep extend mapValues merge mergeWith omit omitBy pick pickBy'.split(
    ' ',
  ),
)
