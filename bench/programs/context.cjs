// A user module. pxi does not read the text of a context's functions, so it must build whole records for them.
module.exports = { context: { statusOf: (log) => log.req.status } }
