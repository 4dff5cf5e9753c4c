// As stream-json's own manual takes the elements of an array.
import fs from 'node:fs'
import chain from 'stream-chain'
import { parser } from 'stream-json'
import { pick } from 'stream-json/filters/pick.js'
import { streamArray } from 'stream-json/streamers/stream-array.js'

let [count, sum] = [0, 0]
const packedOnly = { streamValues: false }
chain([fs.createReadStream(process.argv[2]), parser(packedOnly), pick({ filter: 'rows' }), streamArray()])
  .on('data', ({ value: log }) => {
    count++
    sum += log.req.status
  })
  .on('end', () => console.log(JSON.stringify({ count, sum })))
