import { read } from 'pxi'

let [count, sum] = [0, 0]
for await (const log of read(process.argv[2], { path: '.rows[]' })) {
  count++
  sum += log.req.status
}
console.log(JSON.stringify({ count, sum }))
