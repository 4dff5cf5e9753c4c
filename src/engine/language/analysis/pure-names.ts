/** The built-in functions, methods and lodash functions whose results depend on their arguments alone. */

export interface Behaviour {
  /** `fresh`: a new array or object, which may be changed without harm. */
  readonly gives: 'primitive' | 'fresh' | 'any' | 'target'
  /** The position of an argument that is called, and not kept. */
  readonly callback?: number
  /** That argument is called with each item of the target. */
  readonly givesItems?: true
  /** It changes its target: a method's receiver, or a function's first argument. */
  readonly changes?: true
  /** Its result holds a position, which would be state if it outlived the call. */
  readonly iterates?: true
}

type Table = readonly (readonly [Behaviour, names: string])[]

const METHODS: Table = [
  [
    { gives: 'primitive' },
    `charAt charCodeAt codePointAt endsWith getDate getDay getFullYear getHours getMilliseconds getMinutes
    getMonth getSeconds getTime getTimezoneOffset getUTCDate getUTCDay getUTCFullYear getUTCHours
    getUTCMilliseconds getUTCMinutes getUTCMonth getUTCSeconds has hasOwnProperty includes indexOf isWellFormed
    join lastIndexOf localeCompare normalize padEnd padStart repeat search startsWith substr substring test
    toDateString toExponential toFixed toISOString toJSON toLocaleDateString toLocaleLowerCase toLocaleString
    toLocaleTimeString toLocaleUpperCase toLowerCase toPrecision toString toTimeString toUpperCase toUTCString
    toWellFormed trim trimEnd trimLeft trimRight trimStart`,
  ],
  [{ gives: 'primitive', callback: 0 }, 'every findIndex findLastIndex some'],
  [{ gives: 'primitive', callback: 0, givesItems: true }, 'forEach'],
  [{ gives: 'primitive', callback: 1 }, 'replace replaceAll'],
  [{ gives: 'any' }, 'at get valueOf'],
  [{ gives: 'any', callback: 0 }, 'find findLast reduce reduceRight'],
  [{ gives: 'fresh' }, 'concat exec flat getAll match slice split toReversed toSpliced with'],
  [{ gives: 'fresh', callback: 0 }, 'filter flatMap map toSorted'],
  [{ gives: 'fresh', iterates: true }, 'entries keys matchAll values'],
  [{ gives: 'target', changes: true }, 'add fill reverse set'],
  [{ gives: 'target', changes: true, callback: 0 }, 'sort'],
  [
    { gives: 'any', changes: true },
    `delete pop push shift splice unshift setDate setFullYear setHours setMilliseconds setMinutes setMonth
    setSeconds setUTCDate setUTCFullYear setUTCHours setUTCMilliseconds setUTCMinutes setUTCMonth setUTCSeconds`,
  ],
]

const MATH = `abs acos acosh asin asinh atan atan2 atanh cbrt ceil clz32 cos cosh exp expm1 floor fround hypot imul
  log log10 log1p log2 max min pow round sign sin sinh sqrt tan tanh trunc`

const withPrefix = (prefix: string, names: string): string => names.replace(/\w+/g, `${prefix}$&`)

/** A constructor is listed as `new:NAME`, a lodash function as `_.NAME`, and a helper that yields as `helper:NAME`. */
const functions = (): Table => [
  [
    { gives: 'primitive' },
    `${withPrefix('Math.', MATH)} Array.isArray atob BigInt BigInt.asIntN BigInt.asUintN Boolean btoa
    Buffer.byteLength Date.parse Date.UTC decodeURI decodeURIComponent encodeURI encodeURIComponent escape
    isFinite isNaN Number Number.isFinite Number.isInteger Number.isNaN Number.isSafeInteger Number.parseFloat
    Number.parseInt Object.hasOwn Object.is parseFloat parseInt String String.fromCharCode String.fromCodePoint
    unescape URL.canParse`,
  ],
  [{ gives: 'primitive', callback: 1 }, 'JSON.stringify'],
  [{ gives: 'primitive' }, withPrefix('helper:', 'bytes duration num strftime')],
  [{ gives: 'fresh' }, withPrefix('helper:', 'ago bucket date')],
  [{ gives: 'any' }, 'Buffer.from flat helper:overlay unflat'],
  [{ gives: 'any', callback: 1 }, 'JSON.parse'],
  [
    { gives: 'fresh' },
    `Array Array.of Error Object.entries Object.fromEntries Object.keys Object.values structuredClone
    ${withPrefix('new:', 'Array Date Error Map RangeError Set TypeError URL URLSearchParams')}`,
  ],
  [{ gives: 'fresh', iterates: true }, 'RegExp new:RegExp'],
  [{ gives: 'fresh', callback: 1 }, 'Array.from Map.groupBy Object.groupBy'],
  [{ gives: 'target', changes: true }, 'Object.assign _.assign'],
  [
    { gives: 'any' },
    withPrefix(
      '_.',
      `add at camelCase capitalize castArray ceil chunk clamp clone cloneDeep compact concat deburr difference
      divide drop dropRight endsWith entries eq escapeRegExp first flatten flattenDeep flattenDepth floor
      fromPairs get gt gte has head identity includes indexOf initial inRange intersection invert isArray
      isBoolean isDate isEmpty isEqual isInteger isMatch isNil isNull isNumber isObject isPlainObject isString
      isUndefined join kebabCase keys last lowerCase lowerFirst lt lte max mean min multiply nth omit pad padEnd
      padStart pick range repeat round size slice snakeCase split startCase startsWith subtract sum tail take
      takeRight toArray toInteger toLower toNumber toPairs toString toUpper trim trimEnd trimStart truncate union
      uniq unzip upperCase upperFirst values without words xor zip zipObject`,
    ),
  ],
  [
    { gives: 'any', callback: 1 },
    withPrefix(
      '_.',
      `countBy dropWhile every filter find findIndex findKey findLast flatMap groupBy keyBy map mapKeys mapValues
      maxBy meanBy minBy omitBy orderBy partition pickBy reduce reject some sortBy sumBy takeWhile times uniqBy`,
    ),
  ],
]

let functionTable: Table | undefined

/** A search of the tables costs less than building maps, since a text names only a few. */
function find(table: Table, name: string): Behaviour | undefined {
  return table.find(([, names]) => names.includes(name) && names.split(/\s+/).includes(name))?.[0]
}

export function pureMethod(name: string): Behaviour | undefined {
  return name === '' ? undefined : find(METHODS, name)
}

export function pureFunction(name: string): Behaviour | undefined {
  return find((functionTable ??= functions()), name)
}

export function isConstant(name: string): boolean {
  return /^(?:NaN|Infinity|(?:Math|Number)\.[A-Z][A-Z\d_]*)$/.test(name)
}
