/**
 * What the kernel and its callers agree on. AssemblyScript and TypeScript both compile this file, so it holds
 * nothing but integer constants. Sizes and offsets are in bytes, and fields are 32 bits wide.
 *
 * A scanner turns records into rows. A row is a header and cells, and a cell says where one value lies and of
 * what kind it is. Cell 0 is the record itself.
 */

export const ROW_NEXT = 0
/** Counted from 0, where the scan began. */
export const ROW_LINE = 4
/** Set by the caller, for a row that `render` should pass over. */
export const ROW_DROPPED = 8
/** Among the batch's rows, from 0. */
export const ROW_INDEX = 12
/** The address of the row's entry in the memo, once `recallRows` has run. */
export const ROW_MEMO = 16
export const ROW_CELLS = 32

/** A string's span lies inside its quotes. */
export const CELL_START = 0
export const CELL_END = 4
export const CELL_KIND = 8
/** The address of the key whose value this is. */
export const CELL_KEY = 12
/** Where the member begins: just after the value or the brace before it. */
export const CELL_MEMBER = 16
/** The string's place in the decoded text, in UTF-16 units, once `decodeStrings` has run. */
export const CELL_DECODED_START = 20
export const CELL_DECODED_END = 24
/** A double, once `readNumbers` has run. A number has no decoded text, and NaN needs only the upper half. */
export const CELL_NUMBER = 24
export const CELL_SIZE = 32

/** A token is the first three fields of a cell. For an array or object they hold its length and its keys. */
export const TOKEN_SIZE = 12

// A kind is a type and flags.
export const TYPE = 15
export const ABSENT = 0
export const STRING = 1
/** At most 15 digits, so exact as a double, and spelled as JavaScript would. */
export const INTEGER = 2
/** The same, with a fraction. */
export const DECIMAL = 3
/** Any other number. */
export const ODD_NUMBER = 4
export const TRUE = 5
export const FALSE = 6
export const NULL = 7
export const ARRAY = 8
export const OBJECT = 9
/** ASCII whose value only the format's own code can tell, such as a cell that may be a number under `--numbers`. */
export const UNSURE = 10

// An array or object has these flags if anything inside it does.
/** Bytes beyond ASCII. */
export const WIDE = 16
/** Backslash escapes. */
export const ESCAPED = 32
/** White space or escapes that `JSON.stringify` would not write. */
export const LOOSE = 64
/** An odd number or an integer-like key, which `JSON.parse` might alter. */
export const FRAGILE = 128
/** A key that is not listed, in an object whose keys all should be. */
export const UNLISTED = 256
export const INHERITED = WIDE | ESCAPED | LOOSE | FRAGILE | UNLISTED

/** An object with members. */
export const FILLED = 512
/** Delimited text with characters that JSON must escape. */
export const UNESCAPED = 1024
/** Delimited text with doubled quotes. */
export const DOUBLED = 2048
/** An odd number that JavaScript may write otherwise. It keeps all the digits of an integer. */
export const RESPELLED = 4096
/** A cell in quotes, or a row that may have any. */
export const QUOTED = 8192
/** Text that the scanner has written, in the slot's margin. */
export const REWRITTEN = 16384
/** An array's kind holds its length from this bit up, or `MANY_ITEMS` for that many or more. */
export const LENGTH_SHIFT = 16
export const MANY_ITEMS = 1024
/** A string with any of these is no slice of the input as Latin-1. */
export const ENCODED = WIDE | ESCAPED | DOUBLED | REWRITTEN

// How cells of text are typed.
export const READS_TYPES = 1
export const READS_NUMBERS = 2

/** In place of a cell's number: the value is not wanted, or gets a new cell at the row's end. */
export const NO_CELL = -1
export const NEXT_CELL = -2
export const MOST_CELLS = 8192

// The fields of a key that callers read.
export const KEY_NAME = 64
export const KEY_NAME_LENGTH = 68
export const KEY_OWNER = 72
/** The object in which the key was last met, or 0. It shows a repeated key. */
export const KEY_LAST_OBJECT = 100
export const KEY_SIZE = 128

// A template is a list of steps. Each writes its literal, and then acts on a cell.
export const STEP_LITERAL = 0
export const STEP_LITERAL_LENGTH = 4
export const STEP_ACTION = 8
/** The cell's offset in its row. */
export const STEP_CELL = 12
/** For `WRITE_COLUMN`: a second cell that may hold the value instead, or 0. */
export const STEP_OTHER_CELL = 16
/** A value with any of these flags is left to the caller. */
export const STEP_REFUSES = 20
/** A bit for each type whose bytes the step can copy as they are, if the value has no flag and is short. */
export const STEP_PLAIN_TYPES = 24
export const STEP_SIZE = 32
export const SHORT_VALUE = 32

export const END_ROW = 0
export const WRITE_JSON = 1
/** As JSON, but a string bare. */
export const WRITE_RAW = 2
/** As a delimited cell. */
export const WRITE_CELL = 3
/** An object's members, without its braces. */
export const WRITE_MEMBERS = 4
// The JSON on either side of the list in a line's cell.
export const WRITE_BEFORE_LIST = 5
export const WRITE_AFTER_LIST = 6
/** As a delimited cell, and nothing for an absent value. */
export const WRITE_COLUMN = 7
export const NEED_ABSENT = 8
/** Absent, or an object with members. */
export const NEED_BRANCH = 9
/** As a first step: a delimited row without flags is copied as it stands, in the place of all other steps. */
export const TRY_WHOLE_ROW = 10

// In an item's row, the cell of its line also has these.
export const LINE_LIST_START = 12
export const LINE_LIST_END = 16
/** The item's index in the list. */
export const LINE_ITEM = 20

/** A check of `scanItems` is a cell's offset, and a bit for each type that it may have. Offset 0 ends a list of them. */
export const CHECK_SIZE = 8
/** Among those bits: it must not be `FRAGILE`. */
export const CHECK_STURDY = 1 << 16

// A draft is output with holes. A hole is this byte, which UTF-8 never holds, a kind, and an integer or a double.
export const HOLE = 0xff
/** A double: zero, or from a millionth up to the largest safe integer in size. */
export const NUMBER_HOLE = 0
// The next so many units of the draft's text: bare, as a JSON string, or as a delimited cell.
export const RAW_HOLE = 1
export const JSON_HOLE = 2
export const CELL_HOLE = 3
/** Writes nothing. The cell at this address gets the span of what was written since the last such hole. */
export const SPAN_HOLE = 4
export const HOLE_SIZE = 6
export const NUMBER_HOLE_SIZE = 10

/** Added to a cell's offset in the memo's list of cells, for an object of which only some members matter. */
export const MEMO_BRANCH = 1
/** The same for a time whose seconds do not matter. */
export const MEMO_MINUTE = 2
export const MOST_MEMO_CELLS = 16

// Each thread has an arena of its own. These are offsets in it.
export const REACHED = 0
export const LINES = 4
export const WRITTEN_TO = 8
export const ROWS_WRITTEN = 12
export const OUT_OF_ROOM = 16
export const KEYS_FULL = 20
export const ROW_COUNT = 24
/** Lines, elements or rows, with those that gave no record. */
export const VALUE_COUNT = 28
/** The address after the newest key. */
export const KEYS_END = 32
/** How many lines `scanItems` has ever refused for failing a check. */
export const UNFIT_LINES = 36

export const LARGEST_BLOCK = 1 << 19
/** Vector loads and stores may pass the end of their data by less than this. */
export const PADDING = 256
/** Delimited rows grow about threefold as JSON. Where they grow more than this allows, blocks get smaller. */
export const OUTPUT_SIZE = 6 * LARGEST_BLOCK
/**
 * A slot holds a block, its output, and a margin. There a scanner may write a shorter text in the stead of one that
 * lies this far before it.
 */
export const SLOT_MARGIN = LARGEST_BLOCK + PADDING + OUTPUT_SIZE + PADDING
export const SLOT_SIZE = SLOT_MARGIN + LARGEST_BLOCK + PADDING
const AREA = 1 << 20
export const ROWS_AREA = PADDING
export const COMPUTED_AREA = AREA >> 1
export const TEMPLATE_AREA = AREA
export const KEYS_AREA = 2 * AREA
export const KEY_NAMES_AREA = 4 * AREA
export const KEY_INDEX_AREA = 5 * AREA
export const SCRATCH_AREA = 6 * AREA
export const DECODED_AREA = 7 * AREA
/** Two drafts, and then the text of one. */
export const DRAFTS_AREA = 9 * AREA
export const DRAFT_SIZE = AREA >> 2
export const DRAFT_TEXT_AREA = DRAFTS_AREA + 2 * DRAFT_SIZE
/** The checks of a line, and then those of each item. */
export const CHECKS_AREA = 10 * AREA - (AREA >> 3)
/** The texts that the first filter looks for. */
export const NEEDLES_AREA = 10 * AREA - 3 * PADDING
export const LONGEST_NEEDLE = 16
export const MOST_NEEDLES = 8
/** The cells of the fields that a sort holds. */
export const HELD_CELLS_AREA = 10 * AREA - 2 * PADDING
export const MOST_HELD_CELLS = 64
export const MEMO_CELLS_AREA = 10 * AREA - PADDING
export const MEMO_INDEX_AREA = 10 * AREA
export const MEMO_ENTRIES_AREA = 19 * AREA
/** The entries of a sort's next run, then the same in order, then two lists of them. */
export const PENDING_AREA = 32 * AREA
export const RUN_SIZE = 3 * AREA
export const SORTED_AREA = PENDING_AREA + RUN_SIZE + PADDING
export const SORT_LISTS_AREA = SORTED_AREA + RUN_SIZE + PADDING
/** The strings that are made as UTF-8 for a batch, and then the tables of upper and of lower case. */
export const TEXTS_AREA = 41 * AREA
export const CASE_TABLE_SIZE = 2 << 16
export const CASE_TABLES_AREA = 42 * AREA - 2 * CASE_TABLE_SIZE
export const ARENA_SIZE = 42 * AREA

// For each run, a merge has a head. The run's next bytes lie in a window.
/** The address of its next entry, and the end of the bytes in its window. */
export const HEAD_ENTRY = 16
export const HEAD_FILLED = 20
/** Set by the caller once the run has no bytes beyond those. */
export const HEAD_IS_LAST = 24
export const HEAD_SIZE = 32
export const MOST_RUNS = 2048
/** No run is made during a merge, so these take the place of the lists. */
export const HEADS_AREA = SORT_LISTS_AREA
export const TREE_AREA = HEADS_AREA + MOST_RUNS * HEAD_SIZE
export const PLACES_AREA = TREE_AREA + 4 * MOST_RUNS
export const WINDOWS_SIZE = 48 * AREA

// A merged text's place. Line and index are doubles.
export const PLACE_LINE = 0
export const PLACE_INDEX = 8
export const PLACE_END = 16
export const PLACE_RUN = 20
export const PLACE_ORIGIN = 24
export const PLACE_SIZE = 32

// Why `mergeTexts` has stopped.
export const MERGE_ENDED = 0
export const MERGE_FULL = 1
export const MERGE_NEEDS_BYTES = 2
export const MERGE_MET_RECORD = 3

/** The kernel keeps its vector constants below this address. */
export const RESERVED = 1024
