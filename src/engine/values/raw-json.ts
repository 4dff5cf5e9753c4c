/** Values made by `JSON.rawJSON`, on a Node that has it. Each holds the text of one JSON scalar. */
const { isRawJSON } = JSON as { isRawJSON?: (value: unknown) => boolean }

export const HAS_RAW_JSON = isRawJSON !== undefined

export function rawTextOf(value: unknown): string | undefined {
  return typeof value === 'object' && isRawJSON?.(value) ? (value as { rawJSON: string }).rawJSON : undefined
}

/** The scalar that a raw value stands for, with a long integer as a `BigInt`. Any other value is itself. */
export function unwrapRaw(value: unknown): unknown {
  const text = rawTextOf(value)
  if (text === undefined) return value
  const scalar: unknown = JSON.parse(text)
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(scalar) ? BigInt(text) : scalar
}
