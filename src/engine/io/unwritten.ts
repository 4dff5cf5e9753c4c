/** Well-known formats and packings that pxi does not write, by extension. */

function byExtension(extensions: Record<string, string>): ReadonlyMap<string, string> {
  return new Map(
    Object.entries(extensions).flatMap(([name, list]) =>
      list.split(' ').map((each) => [each, name] as const),
    ),
  )
}

export const OTHER_PACKINGS = byExtension({
  bzip2: 'bz2 bzip2',
  zip: 'zip',
  lz4: 'lz4',
  lzma: 'lzma lz',
  Brotli: 'br',
  Snappy: 'sz snappy',
  '7-Zip': '7z',
  RAR: 'rar',
  tar: 'tgz tbz2 txz',
})

export const OTHER_FORMATS = byExtension({
  'SQLite databases': 'sqlite sqlite3 db',
  'DuckDB databases': 'duckdb',
  'Access databases': 'mdb accdb',
  dBase: 'dbf',
  Avro: 'avro',
  ORC: 'orc',
  Arrow: 'arrow arrows feather',
  'this kind of Excel workbook': 'xls xlsm xlsb',
  'OpenDocument spreadsheets': 'ods',
  MessagePack: 'msgpack',
  CBOR: 'cbor',
  BSON: 'bson',
  HDF5: 'h5 hdf5',
  "Python's own files": 'pkl pickle npy npz',
  "R's own files": 'rds rdata',
  'the files of Stata, SPSS or SAS': 'dta sav sas7bdat',
})
