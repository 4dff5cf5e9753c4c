/** The entry of the explorer's other processes, in which the user's code runs. */
import { serveWrite } from './host/write-process.ts'
import { servePreviews } from './preview/server.ts'

process.on('disconnect', () => process.exit())
if (process.argv[2] === 'write') serveWrite()
else servePreviews()
