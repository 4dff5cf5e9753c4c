/** Lets big integers mix with numbers. Generated code comes here only when an operand is a BigInt. */

type Operation = (a: number, b: number) => number

// The same operators serve numbers and big integers; the types name only the first.
const OPERATIONS: Readonly<Record<string, Operation>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
}

export function isArithmetic(operator: string): boolean {
  return Object.hasOwn(OPERATIONS, operator)
}

/** An exact result stays a BigInt even when small, so that the next operator is exact too. */
export function calculate(operator: string, left: unknown, right: unknown): unknown {
  const operate = OPERATIONS[operator]!
  const isText = (value: unknown): boolean => typeof value === 'string' || Object(value) === value
  if (operator === '+' && (isText(left) || isText(right))) return operate(left as number, right as number)
  const [a, b] = [wholeNumber(left), wholeNumber(right)]
  if (a === undefined || b === undefined) return operate(Number(left), Number(right))
  if (operator === '>>>') return a < 0n ? Number(BigInt.asUintN(32, a)) >>> Number(b) : a >> b
  const isInexact = operator === '/' || (operator === '%' && b === 0n) || (operator === '**' && b < 0n)
  return isInexact ? operate(Number(a), Number(b)) : operate(a as never, b as never)
}

function wholeNumber(value: unknown): bigint | undefined {
  if (typeof value === 'bigint') return value
  if (typeof value === 'string' && /^-?\d+$/.test(value)) return BigInt(value)
  const number = Number(value)
  if (!Number.isInteger(number)) return undefined
  if (Math.abs(number) < 1e21) return BigInt(String(number))
  // By its shortest digits, so that 1e30 is a power of ten and not the double nearest to one.
  const [digits, exponent] = number.toExponential().split('e') as [string, string]
  const decimals = digits.split('.')[1]?.length ?? 0
  return BigInt(digits.replace('.', '')) * 10n ** BigInt(Number(exponent) - decimals)
}

/** The end of a calculation: an integer that a number can hold becomes one, as it would be if read from input. */
export function narrow(value: unknown): unknown {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value
}

/** `===`, except that a big integer equals the number of the same value. */
export function equals(left: unknown, right: unknown): boolean {
  const isNumeric = (value: unknown): boolean => typeof value === 'number' || typeof value === 'bigint'
  return isNumeric(left) && isNumeric(right) && left == right
}

/** For `sort((a, b) => a - b)`, which throws if the difference is a BigInt. */
export function comparator(compare: (a: unknown, b: unknown) => unknown): (a: unknown, b: unknown) => number {
  return (a, b) => Number(compare(a, b))
}

type Replacer = (this: unknown, key: string, value: unknown) => unknown

/** `JSON.stringify`, which also writes the digits of a BigInt. */
export function stringify(value: unknown, replacer?: Replacer | string[], space?: string | number): unknown {
  if (typeof replacer !== 'function') {
    try {
      return JSON.stringify(value, replacer, space)
    } catch (error) {
      if (!(error instanceof TypeError && error.message.includes('BigInt'))) throw error
    }
  }
  // The digits travel as a string behind a mark that no data can be expected to hold.
  const mark = `digits${Math.random()}${Math.random()}:`.replaceAll('.', '')
  const marking: Replacer = function (key, original) {
    const replaced = typeof replacer === 'function' ? replacer.call(this, key, original) : original
    return typeof replaced === 'bigint' ? mark + replaced : replaced
  }
  const text: string | undefined = Array.isArray(replacer)
    ? JSON.stringify(JSON.parse(JSON.stringify(value, marking)), replacer, space)
    : JSON.stringify(value, marking, space)
  return text?.includes(mark) ? text.replace(new RegExp(`"${mark}(-?\\d+)"`, 'g'), '$1') : text
}
