/** Parts of the SQL that twins.mjs runs. */
export const sqlText = (text) => `'${text.replaceAll("'", "''")}'`
export const tableOf = (file) => file.split('.')[0]
export const readJson = (file) => `read_json(${file})`
export const readCsv = (file) => `read_csv(${file})`
export const readLines = (file) =>
  `read_csv(${file}, header = false, sep = '\\0', quote = '', columns = {line: 'VARCHAR'})`

/**
 * SQL that counts only while answers are checked. pxi settles ties by the order of the input. DuckDB can do so
 * with `rowid`, but is not charged for it.
 */
export const whenChecked = (sql) => `/*${sql}*/`
export const THEN_INPUT_ORDER = whenChecked(', rowid')
