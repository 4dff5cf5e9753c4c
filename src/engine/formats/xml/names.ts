/** What XML 1.0 allows in names and in text. */
const NAME_START =
  String.raw`A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f` +
  String.raw`\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}`
const LOCAL_NAME = String.raw`[${NAME_START}][\u0300-\u036f${NAME_START}\d.\xb7\u203f\u2040-]*`
const NAME = new RegExp(`^${LOCAL_NAME}(?::${LOCAL_NAME})?$`, 'u')

export const TEXT_KEY = '#text'

/** A name with at most one prefix, as readers that know namespaces demand. */
export function isName(text: string): boolean {
  return NAME.test(text)
}

/** The first character that XML cannot hold, even as a reference. */
export function unwritableIn(text: string): string | undefined {
  return /[\0-\x08\v\f\x0e-\x1f\ud800-\udfff\ufffe\uffff]/u.exec(text)?.[0]
}

/** Whether a key of a record stands for child elements, and not for an attribute or the text. */
export function isElementKey(key: string): boolean {
  return key[0] !== '@' && key !== TEXT_KEY
}
